"""Orbits, and how they are read from files and built from columns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, Protocol, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from orbkin._call import Source, Table, call, contents, iso, table, warn, whole_numbers
from orbkin._orbkin import Error, Sets

REQUIRED = ("object_id", "epoch", "e", "i_deg", "raan_deg", "argp_deg", "mean_anomaly_deg")
TEXTS = ("kind", "name", "designator", "object_type")
NUMBERS = (*REQUIRED[2:], "a_km", "mean_motion", "mean_motion_dot", "mean_motion_ddot", "bstar", "area_to_mass")


class Columns(Protocol):
    """Anything that gives a column by its name, such as a dict or a pandas DataFrame."""

    def keys(self) -> Iterable[Any]: ...
    def __getitem__(self, name: Any, /) -> Any: ...


class Orbits:
    """Element sets, each with the object that it describes. Sets with one `object_id` are one object's history.

    They come from `read`, `from_columns` or `read_catalogue`, and never change. `orbits["a_km"]` is a column of
    `orbkin export elements`, `orbits[mask]` or `orbits[:10]` chooses rows, and `orbits + others` joins them.
    """

    def __init__(self, sets: Sets) -> None:
        if not isinstance(sets, Sets):
            raise TypeError("make orbits with orbkin.read or orbkin.from_columns")
        self._sets = sets
        self._columns: Table | None = None

    def columns(self) -> Table:
        """The table of `orbkin export elements`, in the order of these orbits."""
        return table(call({}).elements(self._sets))

    def mean(self) -> Orbits:
        """The same orbits in elements that are averaged over the orbit, the month and the year."""
        return Orbits(call({}).convert(self._sets, False))

    def osculating(self) -> Orbits:
        """The same orbits in instantaneous elements."""
        return Orbits(call({}).convert(self._sets, True))

    def __len__(self) -> int:
        return len(self._sets)

    def __iter__(self) -> Iterator[Orbits]:
        return (Orbits(self._sets.take([row])) for row in range(len(self)))

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: int | np.integer[Any] | slice | list[int] | list[bool] | NDArray[Any]) -> Orbits: ...
    def __getitem__(self, key: Any) -> NDArray[Any] | Orbits:
        if not isinstance(key, str):
            return Orbits(self._sets.take(np.ravel(np.arange(len(self))[key]).tolist()))
        if self._columns is None:
            self._columns = self.columns()
        # A change to the array could not reach the orbits, and so is refused.
        self._columns[key].flags.writeable = False
        return self._columns[key]

    def __add__(self, other: Orbits) -> Orbits:
        if not isinstance(other, Orbits):
            return NotImplemented
        return Orbits(Sets.join([self._sets, other._sets]))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_columns, (self.columns(),)

    def __repr__(self) -> str:
        return f"<orbkin.Orbits: {len(self):,} element set{'' if len(self) == 1 else 's'}>"


OrbitsLike: TypeAlias = Orbits | Columns


def read(source: Source, *more: Source, **options: object) -> Orbits:
    """Read orbits from paths or open files, in any format that `orbkin import` takes. The content tells the format.

    The keywords are that command's options for reading, such as `dates="dmy"`, `type="debris"`,
    `ignore_checksum=True` or `column=["Neigung=i_deg"]`. Each record that is repaired or skipped gives a `DataWarning`,
    and a file with no usable orbit raises `Error`.
    """
    flags = [flag for keyword, value in options.items() for flag in _flags("--" + keyword.replace("_", "-"), value)]
    parts = []
    for each in (source, *more):
        name, data = contents(each)
        sets, messages = call({}).read(name, data, flags)
        if len(sets) == 0:
            raise Error(f"{name} describes objects but has no orbits; use `orbkin import`, and then read_catalogue")
        warn(messages)
        parts.append(sets)
    return Orbits(parts[0] if len(parts) == 1 else Sets.join(parts))


def _flags(flag: str, value: object) -> list[str]:
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={iso(each)}" for each in (value if isinstance(value, list | tuple) else [value])]


def from_columns(columns: Columns) -> Orbits:
    """Build orbits from a dict or a DataFrame with the columns of `orbkin export elements`.

    It needs `object_id`, `epoch`, `a_km`, `e`, `i_deg`, `raan_deg`, `argp_deg` and `mean_anomaly_deg`. The `kind` is
    `mean` unless that column says `osculating` or `sgp4`; an `sgp4` row takes its size from `mean_motion`, not `a_km`.
    `name`, `designator`, `object_type` and `area_to_mass` are optional, and other columns are ignored.

    A single value stands for a whole column. A row that is no orbit raises `Error`.
    """
    if not hasattr(columns, "keys"):
        raise TypeError(f"give orbits, a dict of columns or a DataFrame, not {type(columns).__name__}")
    names = set(columns.keys())
    required = [*REQUIRED, "mean_motion" if "mean_motion" in names else "a_km"]
    if missing := [name for name in required if name not in names]:
        raise Error(f"the table has no {', '.join(missing)}; name its columns as in `orbkin export elements`")
    given = {name: np.asarray(columns[name]) for name in dict.fromkeys((*REQUIRED, *TEXTS, *NUMBERS)) if name in names}
    rows = next((len(values) for values in given.values() if values.ndim), 1)
    for name, values in given.items():
        if values.shape not in [(), (rows,)]:
            raise Error(f"{name} has the shape {values.shape}; give one value, or one for each of the {rows} rows")
        given[name] = np.broadcast_to(values, rows)

    lists: dict[str, object] = {"object_id": whole_numbers("object_id", given["object_id"])}
    lists["epoch"] = _times(given["epoch"])
    lists |= {name: _texts(given[name]) if name in given else [] for name in TEXTS}
    lists |= {name: _numbers(name, given[name]) if name in given else [] for name in NUMBERS}
    return Orbits(call({}).build(lists))


def _times(values: NDArray[Any]) -> object:
    if values.dtype.kind == "M":
        return np.datetime_as_string(values, unit="us").tolist()
    return [iso(value) or "" for value in values.tolist()]


def _is_missing(value: object) -> bool:
    # pandas.NA can be neither compared nor made a float, and pandas is not ours to import.
    return value is None or type(value).__name__ == "NAType" or (isinstance(value, float) and math.isnan(value))


def _texts(values: NDArray[Any]) -> list[str]:
    texts = values.astype(str) if values.dtype.kind == "S" else values
    return ["" if _is_missing(value) else str(value) for value in texts.tolist()]


def _numbers(name: str, values: NDArray[Any]) -> object:
    if values.dtype.kind in "fiu":
        return values.astype(float).tolist()
    try:
        return [np.nan if _is_missing(value) or value == "" else float(value) for value in values.tolist()]
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{name} must be numbers: {error}") from None


def sets_of(orbits: OrbitsLike) -> Sets:
    return (orbits if isinstance(orbits, Orbits) else from_columns(orbits))._sets
