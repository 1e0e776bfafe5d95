"""Read a table from a Stata file."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrowelfare.errors import InputError
from macrowelfare.tables.collector import Collector
from macrowelfare.tables.columns import Column, Table
from macrowelfare.tables.header import find_header, missing_columns


def read_stata(path: Path, data: bytes, columns: Sequence[Column]) -> Table:
    """Read the wanted variables. Rows are numbered as Stata numbers observations."""
    frame = _load(path, data)
    names = [(1, list(frame.columns))]
    header = find_header(path, names, columns)
    if header is None:
        raise missing_columns(path, names, columns)

    present = [column for column in columns if column.name in header.places]
    cells = {}
    for column in present:
        variable = frame.iloc[:, header.places[column.name]]
        if column.kind == "text" and variable.dtype.kind in "iuf":
            # Stata users often store names as labelled numbers.
            variable = _load(path, data, labelled=variable.name).iloc[:, 0]
        cells[column.name] = variable.to_numpy(None if variable.dtype.kind in "iuf" else object)
    collector = Collector(path, present)
    collector.add(np.arange(1, len(frame) + 1), cells)
    return collector.finish()


def _load(path: Path, data: bytes, labelled: str | None = None) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnicodeWarning)
            return pd.read_stata(
                io.BytesIO(data),
                convert_dates=False,
                convert_categoricals=labelled is not None,
                columns=None if labelled is None else [labelled],
            )
    except MemoryError:
        raise
    except Exception as error:  # pandas has no one exception for a damaged file.
        raise InputError(
            f"{path} cannot be read as a Stata file. Save it again, or export it as CSV."
        ) from error
