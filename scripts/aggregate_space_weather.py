"""Make the built-in record of space weather from CelesTrak's daily file.

    python scripts/aggregate_space_weather.py SW-All.csv[.gz]

Keeps the monthly means of the observed 10.7 cm flux and of Ap, for whole months only.
"""

import argparse
import calendar
import csv
import gzip
from collections import defaultdict
from pathlib import Path
from statistics import fmean

RECORD = Path(__file__).resolve().parent.parent / "crates/orbkin-core/src/dynamics/drag/weather_record.rs"
# A higher reading is a flare during the measurement, which does not heat the air for a day.
HIGHEST_FLUX_SFU = 350.0
HEADER = """\
//! Written by scripts/aggregate_space_weather.py, from CelesTrak's daily space-weather file. The flux is measured
//! by the Dominion Radio Astrophysical Observatory, and Ap is derived by GFZ Potsdam.

pub const FIRST_MONTH: (i32, u32) = ({year}, {month});

/// Monthly means of the observed 10.7 cm solar flux in sfu, and of Ap.
#[rustfmt::skip]
pub const MONTHS: &[(u16, u8)] = &[
"""

Month = tuple[int, int]


def observed_days(path: Path) -> dict[Month, list[tuple[float, float]]]:
    raw = path.read_bytes()
    text = (gzip.decompress(raw) if path.suffix == ".gz" else raw).decode()
    months: dict[Month, list[tuple[float, float]]] = defaultdict(list)
    for row in csv.DictReader(text.splitlines()):
        if row["F10.7_DATA_TYPE"] in ("OBS", "INT"):
            flux = min(float(row["F10.7_OBS"]), HIGHEST_FLUX_SFU)
            month = int(row["DATE"][:4]), int(row["DATE"][5:7])
            months[month].append((flux, float(row["AP_AVG"])))
    return months


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    months = observed_days(parser.parse_args().file)
    years: dict[int, list[str]] = defaultdict(list)
    for (year, month), days in sorted(months.items()):
        if len(days) < calendar.monthrange(year, month)[1]:
            break
        flux, ap = (round(fmean(values)) for values in zip(*days, strict=True))
        years[year].append(f"({flux}, {ap}),")
    rows = "".join(f"    {' '.join(row)} // {year}\n" for year, row in years.items())
    year, month = min(months)
    RECORD.write_text(HEADER.format(year=year, month=month) + rows + "];\n")


if __name__ == "__main__":
    main()
