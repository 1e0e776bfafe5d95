"""Read tables and TOML files as people save them.

A file gives the result that its clean version would give, or an `InputError`
that names the file, the row, the column and the cure.
"""

from macrowelfare.tables.columns import Column, Table
from macrowelfare.tables.reader import read_table
from macrowelfare.tables.toml import read_toml

__all__ = ["Column", "Table", "read_table", "read_toml"]
