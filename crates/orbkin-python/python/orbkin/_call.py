"""What every call shares: its options, the forms of its arguments, its table and its warnings."""

from __future__ import annotations

import datetime
import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbkin._orbkin import Call, Error, Weather

Time: TypeAlias = str | datetime.date | np.datetime64
Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

# A damaged archive can have a warning for each of a million records.
MOST_WARNINGS = 20


class DataWarning(UserWarning):
    """What the command would print as a warning: a repaired or skipped record, or a result that is incomplete."""


class Table(dict[str, NDArray[Any]]):
    """A command's table: a dict of NumPy arrays of one length, which `pandas.DataFrame` takes as it is.

    An unknown value is NaN, NaT or empty text. A column of whole numbers that has such a gap comes as floats.
    """

    notes: tuple[str, ...] = ()
    """What the command would say beside the table, such as a summary and what the figures assume."""


@dataclass(frozen=True)
class SpaceWeather:
    """Solar flux and geomagnetic activity, from `read_weather`."""

    _record: Weather = field(repr=False)


class Options(TypedDict, total=False):
    """The keywords that every function takes if it computes.

    threads: How many to use. The default is one a core, and no result depends on the number.
    progress: Called ten times a second with the stage's name, and the share of it that is done or None. If it raises an
        exception, the work stops.
    weather: From `read_weather`. It counts wherever drag does, as in a catalogue that it has been imported into.
    """

    threads: int | None
    progress: Callable[[str, float | None], object] | None
    weather: SpaceWeather | None


def read_weather(source: Source) -> SpaceWeather:
    """Read CelesTrak's space weather, as CSV or in fixed columns, from a path or an open file.

    Its rows are laid over the built-in record. Pass the result to other functions as `weather=`.
    """
    name, data = contents(source)
    try:
        record = Weather(data)
    except Error as error:
        raise Error(f"{name}: {error}") from None
    warn([f"{name}: {warning}" for warning in record.warnings()])
    return SpaceWeather(record)


def call(options: Options, sun_known_until: Time | None = None) -> Call:
    for keyword in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    weather = options.get("weather")
    if weather is not None and not isinstance(weather, SpaceWeather):
        raise TypeError("weather must come from orbkin.read_weather")
    record = None if weather is None else weather._record
    return Call(options.get("threads"), options.get("progress"), record, iso(sun_known_until))


def contents(source: Source) -> tuple[str, bytes]:
    """A name for the messages, and the bytes."""
    if isinstance(source, str | os.PathLike):
        name, data = os.fspath(source), Path(source).expanduser().read_bytes()
    elif hasattr(source, "read"):
        read = source.read()
        name, data = str(getattr(source, "name", "input")), read.encode() if isinstance(read, str) else read
    else:
        raise TypeError(f"give a path or an open file, not {type(source).__name__}")
    return name.encode(errors="replace").decode(), data


def iso(time: object) -> str | None:
    """The text that the program reads as this time. One without a zone is in UTC."""
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        time = time.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    if isinstance(time, datetime.date):
        return time.isoformat()
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="us"))
    return None if time is None else str(time)


def whole_numbers(name: str, values: ArrayLike) -> list[int]:
    """Also takes floats that are whole, as in a column that has had a gap."""
    array = np.ravel(values)
    if array.dtype.kind == "O":
        # pandas keeps both text and numbers as objects.
        array = np.array(array.tolist())
    try:
        with np.errstate(invalid="ignore"):
            whole = array.astype(np.int64)
    except (TypeError, ValueError, OverflowError):
        whole = None
    if whole is None or (array.dtype.kind not in "US" and (array.dtype.kind == "b" or np.any(whole != array))):
        raise Error(f"{name} must be whole numbers")
    return [int(number) for number in whole.tolist()]


def selection(object_ids: ArrayLike | None) -> list[int] | None:
    if object_ids is None:
        return None
    if not (chosen := whole_numbers("object_ids", object_ids)):
        raise Error("object_ids is empty; name at least one object")
    return chosen


def table(parts: tuple[dict[str, NDArray[Any]], list[str], list[str]]) -> Table:
    columns, messages, notes = parts
    warn(messages, depth=1)
    made = Table(columns)
    made.notes = tuple(notes)
    return made


def warn(messages: Iterable[str], depth: int = 0) -> None:
    """Blames the line that called the public function, which is `depth` calls above this one's caller."""
    shown = list(messages)
    if len(shown) > MOST_WARNINGS:
        shown[MOST_WARNINGS:] = [f"and {len(shown) - MOST_WARNINGS:,} more warnings"]
    for message in shown:
        warnings.warn(message, DataWarning, stacklevel=3 + depth)
