"""Fit CURVATURE in crates/orbkin-core/src/dynamics/drag/atmosphere.rs to the decay of real fragments.

    python scripts/calibrate_density.py --bin target/release/orbkin --weather SW-All.csv FILE FILE FILE...

The files are whole catalogues, oldest first, a year or so apart and spanning a solar cycle or more.
A fragment's ballistic coefficient does not change with the Sun, so where all the coefficients do,
the air is wrong. It prints what to add to the constant that the program was built with.
"""

import argparse
import csv
import gzip
import math
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import fmean, median

import numpy as np
from measure_drag import Orbkin, Sky, date_of, propagate, read

PIVOT_SFU, HIGHEST_LEVEL = 130.0, 0.45
# Density near 700 km goes as this power of the flux, and so does a day's share of a fall.
FLUX_POWER = 2.6
# Low, round orbits whose fall is well above the noise.
HIGHEST_A_KM, LARGEST_E, SMALLEST_FALL_KM = 7400.0, 0.02, 0.5


def mean_fluxes_sfu(weather: Path) -> dict[str, float]:
    """Each day's 81-day mean."""
    raw = weather.read_bytes()
    text = (gzip.decompress(raw) if weather.suffix == ".gz" else raw).decode()
    rows = csv.DictReader(text.splitlines())
    return {row["DATE"]: float(row["F10.7_OBS_CENTER81"]) for row in rows}


def log_coefficients(orbkin: Orbkin, start: Sky, end: Sky) -> dict[int, float]:
    """From the fall alone."""
    sets = [
        t.without_bstar().without_dot()
        for n, last in end.items()
        if n in start and last.a_km < HIGHEST_A_KM and last.e < LARGEST_E
        if start[n].a_km - last.a_km > SMALLEST_FALL_KM
        for t in (start[n], last)
    ]
    return {
        n: math.log(float(row["ballistic_m2_kg"]))
        for n, row in propagate(orbkin, sets, "--years", "0").items()
        if row["ballistic_source"] == "history"
    }


def terms(fluxes: dict[str, float], start: Sky, end: Sky) -> list[float]:
    """A constant, the span's squared level of flux, and its year, for the air's slow thinning."""
    first, last = date_of(start), date_of(end)
    days = f"{first:%F}", f"{last:%F}"
    felt = [flux for day, flux in fluxes.items() if days[0] <= day < days[1]]
    squares = [min(math.log(flux / PIVOT_SFU), HIGHEST_LEVEL) ** 2 for flux in felt]
    square = fmean(squares, [flux**FLUX_POWER for flux in felt])
    return [1.0, square, (first + (last - first) / 2).year]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, required=True)
    parser.add_argument("--weather", type=Path, required=True)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    # Old catalogues have no names, and later ones say which objects are fragments.
    fragments = frozenset(n for path in arguments.files for n in read(path))
    spans = list(pairwise(read(path, fragments) for path in arguments.files))
    orbkin = Orbkin(arguments.bin.resolve(), [arguments.weather])
    found = [log_coefficients(orbkin, *span) for span in spans]
    steps = [median(b[n] - a[n] for n in b if n in a) for a, b in pairwise(found)]
    levels = np.array(list(accumulate(steps, initial=0.0)))
    fluxes = mean_fluxes_sfu(arguments.weather)
    table = np.array([terms(fluxes, *span) for span in spans])
    for name, columns in ("as built", table[:, ::2]), ("refitted", table):
        hat = columns @ np.linalg.pinv(columns)
        left_out = (levels - hat @ levels) / (1 - np.diag(hat))
        print(f"{name}: a span left out is off by {np.sqrt(np.mean(left_out**2)):.3f}")
    print(f"add {(np.linalg.pinv(table) @ levels)[1]:+.2f}, from {len(spans)} spans")


if __name__ == "__main__":
    main()
