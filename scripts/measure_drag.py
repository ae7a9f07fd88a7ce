"""Measure `propagate --drag` on past catalogues, and fit the errors in crates/orbkin-core/src/dynamics/drag/ballistic.rs.

    python scripts/measure_drag.py fit|judge --bin target/release/orbkin [--weather FILE] FILE FILE FILE...

The files are whole catalogues of three-line element sets, oldest first and about a year apart.
Each three in a row are a case: a history, a start, and the truth.
"""

import argparse
import csv
import gzip
import math
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import fmean, median

EARTH_RADIUS_KM, MU_KM3_S2 = 6378.135, 398_600.8
# A smaller fall is not worth a forecast, and an older set is not of the catalogue's date.
SMALLEST_FALL_KM, STALE = 5.0, timedelta(days=5)
# Fragments that leave the catalogue from higher up are mostly lost, not down.
LOW_PERIGEE_KM = 500.0
# The standard deviation of a normal law over its median absolute value.
SIGMA_PER_MEDIAN = 1.4826

Rows = dict[int, dict[str, str]]


@dataclass(frozen=True)
class Tle:
    name: str
    one: str
    two: str

    @property
    def epoch(self) -> datetime:
        year = 1957 + (int(self.one[18:20]) - 57) % 100
        return datetime(year, 1, 1, tzinfo=UTC) + timedelta(float(self.one[20:32]) - 1)

    @property
    def a_km(self) -> float:
        return math.cbrt(MU_KM3_S2 / (float(self.two[52:63]) * math.tau / 86_400) ** 2)

    @property
    def e(self) -> float:
        return float("." + self.two[26:33].replace(" ", "0"))

    def without_bstar(self) -> "Tle":
        return replace(self, one=self.one[:53] + " 00000-0" + self.one[61:])

    def without_dot(self) -> "Tle":
        return replace(self, one=self.one[:33] + " .00000000" + self.one[43:])

    def text(self) -> str:
        digits = sum(int(c) if c.isdigit() else c == "-" for c in self.one[:68])
        return f"{self.name}\n{self.one[:68]}{digits % 10}\n{self.two}\n"


Sky = dict[int, Tle]


def read(path: Path, fragments: frozenset[int] = frozenset()) -> Sky:
    """The newest set of each object that is named as a fragment, or known to be one."""
    raw = path.read_bytes()
    text = gzip.decompress(raw) if path.suffix == ".gz" else raw
    lines = text.decode(errors="replace").splitlines()
    sets = [
        Tle("DEB", one, two)
        for name, one, two in zip(lines, lines[1:], lines[2:], strict=False)
        if one[:2] + two[:2] == "1 2 " and one[2:7].strip().isdigit()
        if "DEB" in name or int(one[2:7]) in fragments
    ]
    return {int(t.one[2:7]): t for t in sorted(sets, key=lambda t: t.epoch)}


def date_of(sky: Sky) -> datetime:
    return sorted(t.epoch for t in sky.values())[len(sky) // 2]


@dataclass(frozen=True)
class Orbkin:
    binary: Path
    # CelesTrak's daily space weather, in place of the built-in monthly record.
    weather: list[Path]


def propagate(orbkin: Orbkin, sets: Iterable[Tle], *options: str) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sets.tle")
        file.write_text("".join(t.text() for t in sets))
        program = [str(orbkin.binary), "--db", str(Path(folder, "catalogue.db"))]
        load = [*program, "import", str(file), *map(str, orbkin.weather)]
        subprocess.run(load, check=True, capture_output=True)
        command = [*program, "propagate", "--drag", "--format", "csv", *options]
        table = subprocess.run(command, check=True, capture_output=True, text=True)
    return {int(r["object_id"]): r for r in csv.DictReader(table.stdout.splitlines())}


@dataclass
class Case:
    """The low fragments on nearly round orbits that are in both of the first two catalogues."""

    history: Sky
    start: Sky
    truth: Sky

    def __post_init__(self) -> None:
        self.date = date_of(self.truth)
        low = (n for n, t in self.start.items() if t.a_km < 8400 and t.e < 0.05)
        self.ids = [n for n in low if n in self.history]
        seen = (n for n in self.ids if n in self.truth)
        self.falls_km = {
            n: fall
            for n in seen
            if (fall := self.start[n].a_km - self.truth[n].a_km) > SMALLEST_FALL_KM
            and abs(self.truth[n].epoch - self.date) < STALE
        }

    def sets(self, *skies: Sky) -> list[Tle]:
        return [sky[n] for sky in skies for n in self.ids if n in sky]


def fit(orbkin: Orbkin, case: Case) -> dict[str, list[float]]:
    """The log of each estimate over the coefficient that the later fall shows."""

    def coefficients(sets: Iterable[Tle]) -> dict[int, float]:
        rows = propagate(orbkin, sets, "--years", "0")
        return {n: float(row["ballistic_m2_kg"]) for n, row in rows.items()}

    def by_fall(*skies: Sky) -> dict[int, float]:
        return coefficients(t.without_bstar().without_dot() for t in case.sets(*skies))

    truth, start = by_fall(case.start, case.truth), case.sets(case.start)
    estimates = {
        "B*": coefficients(t.without_dot() for t in start),
        "derivative": coefficients(t.without_bstar() for t in start),
        "both (RATE_ERROR)": coefficients(start),
        "history (HISTORY_ERROR)": by_fall(case.history, case.start),
        "blend": coefficients(case.sets(case.history, case.start)),
    }
    return {
        name: [math.log(found[n] / truth[n]) for n in case.falls_km]
        for name, found in estimates.items()
    }


def judge(orbkin: Orbkin, case: Case) -> dict[str, list[float]]:
    """Errors as shares of the fall, and for each re-entry whether it was right."""
    figures: dict[str, list[float]] = {}
    blind = ["--sun-known-until", f"{date_of(case.start):%F}"]
    low = [
        n
        for n in case.ids
        if case.start[n].a_km * (1 - case.start[n].e) < EARTH_RADIUS_KM + LOW_PERIGEE_KM
    ]
    origin = propagate(orbkin, case.sets(case.start), "--years", "0")
    for sun, options in ("observed", []), ("unknown", blind):
        for label, skies in ("one set", []), ("two sets", [case.history]):
            sets = case.sets(*skies, case.start)
            ends = propagate(orbkin, sets, "--to", f"{case.date:%FT%T}", *options)
            figures[f"{sun} Sun, {label}"] = [
                abs((float(origin[n]["a_km"]) - float(ends[n]["a_km"])) / fall - 1)
                for n, fall in case.falls_km.items()
            ]
        down = {n for n, row in ends.items() if row["status"] == "reentry"}
        figures[f"{sun} Sun, share of re-entries foreseen"] = [
            n in down for n in low if n not in case.truth
        ]
        figures[f"{sun} Sun, share of forecasts that took place"] = [
            n not in case.truth for n in down
        ]
    return figures


def summary(task: str, name: str, values: list[float]) -> str:
    if task == "fit":
        sigma = SIGMA_PER_MEDIAN * median(map(abs, values))
        return f"sigma {sigma:.3f}, bias {median(values):+.3f}"
    return f"{fmean(values) if 'share' in name else median(values):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["fit", "judge"])
    parser.add_argument("--bin", type=Path, required=True)
    parser.add_argument("--weather", type=Path, action="append", default=[])
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    skies = [read(path) for path in arguments.files]
    measure = fit if arguments.task == "fit" else judge
    pooled: dict[str, list[float]] = defaultdict(list)
    for case in map(Case, skies, skies[1:], skies[2:]):
        figures = measure(Orbkin(arguments.bin.resolve(), arguments.weather), case)
        cells = (
            summary(arguments.task, k, v) if v else "-" for k, v in figures.items()
        )
        print(f"{date_of(case.start):%F} to {case.date:%F}:", " | ".join(cells))
        for name, values in figures.items():
            pooled[name] += values
    for name, values in pooled.items():
        if values:
            print(f"{name}, of {len(values)}: {summary(arguments.task, name, values)}")


if __name__ == "__main__":
    main()
