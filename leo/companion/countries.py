"""The stored countries, by code or by name. `atlas.py` remakes their table."""

import difflib
import unicodedata
from functools import cache
from typing import NamedTuple

import numpy as np

from ..numerics.parameters import Array
from . import records

_OTHER_NAMES = {
    "Britain": "GB",
    "Great Britain": "GB",
    "UK": "GB",
    "USA": "US",
    "United States of America": "US",
    "Cape Verde": "CV",
    "Cote d'Ivoire": "CI",
    "Czech Republic": "CZ",
    "East Timor": "TL",
    "Palestine": "PS",
    "Turkiye": "TR",
}


class Country(NamedTuple):
    """Each array has one entry for each 1° cell that holds one of its towns."""

    code: str
    name: str
    population: int
    area_km2: float
    latitude_deg: Array  # of the cell's centre
    longitude_deg: Array
    townspeople: Array
    land_km2: Array  # the country's own, in that cell


@cache
def every_country() -> tuple[Country, ...]:
    found = []
    for code, each in records.read("countries.json")["countries"].items():
        row, column = np.divmod(each["cells"], 360)
        cells = [row - 89.5, column - 179.5, each["townspeople"], each["land_km2"]]
        columns = np.array(cells)
        columns.flags.writeable = False
        facts = each["name"], each["population"], each["area_km2"]
        found.append(Country(code, *facts, *columns))
    return tuple(found)


def _simplified(name: str) -> str:
    """Without capitals, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", name).casefold().strip()
    return "".join(filter(str.isalnum, letters.removeprefix("the ")))


def find(country: str) -> Country:
    """The country with this two-letter code or English name, in any letter case."""
    if not isinstance(country, str):
        raise TypeError(f"country must be a two-letter code or a name, got {country!r}")
    by_code = {each.code: each for each in every_country()}
    by_name = {_simplified(each.name): each for each in every_country()}
    by_name |= {_simplified(name): by_code[c] for name, c in _OTHER_NAMES.items()}
    wanted = _simplified(country)
    if found := by_code.get(wanted.upper()) or by_name.get(wanted):
        return found
    holding = [name for name in by_name if len(wanted) > 3 and wanted in name]
    alike = difflib.get_close_matches(wanted, by_name, cutoff=0)
    names = dict.fromkeys(by_name[each].name for each in holding + alike)
    raise ValueError(
        f"country must be a two-letter code or a name, got {country!r}. "
        f"The nearest names are {', '.join(list(names)[:4])}"
    )
