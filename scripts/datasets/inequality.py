"""Gini coefficients."""

import json
import re

import pandas as pd

from datasets.countries import code_of
from datasets.demography import world_bank
from datasets.packages import Packages

FACTBOOK_FIELD = "Distribution of family income - Gini index"


def gini_wdi(packages: Packages) -> pd.DataFrame:
    """The World Bank's Gini index."""
    return world_bank(packages, "GINI", "gini")


def gini_factbook(packages: Packages) -> pd.DataFrame:
    """The Factbook's Gini index, parsed from text such as '46.4 (2014) ++ 46.3 (2013)'."""
    rows = []
    for path, content in packages.files("factbook", "package/*/??.json").items():
        page = json.loads(content)
        field = page.get("Economy", {}).get(FACTBOOK_FIELD)
        if field is None or path.endswith(("/xx.json", "/ee.json")):  # the world and the EU
            continue
        names = page["Government"]["Country name"]
        codes = (
            code_of(packages, names[form]["text"])
            for form in ("conventional long form", "conventional short form")
            if form in names
        )
        code = next(filter(None, codes), None)
        if code is None:
            print(f"  no country code for {path}: left out")
            continue
        for gini, year in re.findall(r"([\d.]+) \((\d{4})", field["text"]):
            rows.append((code, int(year), float(gini)))
    # One page gives the same figure twice.
    return pd.DataFrame(sorted(set(rows)), columns=["iso3", "year", "gini"])
