"""All that the package offers."""

from orbkin._analysis import Families, attribute, date_breakup, find_families, find_jumps, proper_elements
from orbkin._call import DataWarning, Options, SpaceWeather, Table, read_weather
from orbkin._catalogue import read_catalogue, read_table
from orbkin._dynamics import Cloud, propagate, simulate_collision, simulate_explosion
from orbkin._hazard import approaches, density, risk
from orbkin._orbits import Orbits, from_columns, read
from orbkin._orbkin import Error

__all__ = [
    "Cloud",
    "DataWarning",
    "Error",
    "Families",
    "Options",
    "Orbits",
    "SpaceWeather",
    "Table",
    "approaches",
    "attribute",
    "date_breakup",
    "density",
    "find_families",
    "find_jumps",
    "from_columns",
    "propagate",
    "proper_elements",
    "read",
    "read_catalogue",
    "read_table",
    "read_weather",
    "risk",
    "simulate_collision",
    "simulate_explosion",
]
