"""Fit the density table of crates/orbkin-core/src/dynamics/drag/atmosphere.rs to NRLMSISE-00.

    python scripts/fit_atmosphere.py

Needs numpy and pymsis, and no network. Writes the table and the tests' reference values,
and prints the error on conditions that the fit did not see.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pymsis  # type: ignore[import-untyped]
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ROOT = Path(__file__).resolve().parent.parent
TABLE = ROOT / "crates/orbkin-core/src/dynamics/drag/atmosphere_table.rs"
REFERENCE = ROOT / "crates/orbkin-core/fixtures/nrlmsise00.csv"
# Rows crowd towards the bottom, where the scale height changes fastest.
HEIGHTS_KM = 80.0 + np.arange(50.0) ** 2
J2000 = np.datetime64("2000-01-01T12:00:00")
FIT_SAMPLES, CHECK_SAMPLES, REFERENCE_SAMPLES = 12_000, 40_000, 240


@dataclass
class Conditions:
    """Times, places and indices, drawn at random."""

    days: Floats
    latitude_deg: Floats
    solar_time_h: Floats
    flux_sfu: Floats
    mean_flux_sfu: Floats
    ap: Floats

    @classmethod
    def draw(cls, count: int, random: np.random.Generator) -> "Conditions":
        """Spread over the globe, and over the activity seen since 1957."""
        mean_flux = np.exp(random.uniform(np.log(66), np.log(260), count))
        flux = mean_flux + (mean_flux - 60) * random.normal(0, 0.2, count)
        return cls(
            days=random.uniform(0, 1461, count).round(3),
            latitude_deg=np.degrees(np.arcsin(random.uniform(-1, 1, count))).round(1),
            solar_time_h=random.uniform(0, 24, count).round(2),
            flux_sfu=flux.clip(60, 350).round(),
            mean_flux_sfu=mean_flux.round(),
            ap=random.lognormal(np.log(10), 0.9, count).clip(0, 200).round(),
        )

    def density_kg_m3(self, height_km: Floats) -> Floats:
        """The model's own values, at one height for each sample."""
        universal_h = (self.days + 0.5) % 1 * 24
        result = pymsis.calculate(
            J2000 + (self.days * 86_400).astype("timedelta64[s]"),
            (self.solar_time_h - universal_h) % 24 * 15,
            self.latitude_deg,
            height_km,
            f107s=self.flux_sfu,
            f107as=self.mean_flux_sfu,
            aps=np.repeat(self.ap[:, None], 7, axis=1),
            version=0,
        )
        return np.asarray(result[:, pymsis.Variable.MASS_DENSITY], dtype=np.float64)

    def terms(self) -> Floats:
        """A row for each sample, in the order of `Atmosphere::new` and `density_kg_m3`."""
        level = np.log(self.mean_flux_sfu / 130)
        excess = np.log(self.flux_sfu / self.mean_flux_sfu)
        storm = np.sqrt(self.ap / 10) - 1
        sun = np.radians(280.46646 + 0.98564736 * self.days)
        latitude = np.radians(self.latitude_deg)
        hour = np.radians(15 * (self.solar_time_h - 12))
        x, y = np.cos(latitude) * np.cos(hour), np.cos(latitude) * np.sin(hour)
        z, one = np.sin(latitude), np.ones_like(level)
        weather = [one, excess, storm, np.cos(sun), np.sin(sun)]
        weather += [np.cos(2 * sun), np.sin(2 * sun), level**2]
        place = [x, y, z * np.sin(sun), z * z - 1 / 3, x * x - y * y, x * y]
        place += [(z * z - 1 / 3) * storm, (z * z - 1 / 3) * np.cos(2 * sun)]
        plain = np.column_stack(weather + place)
        return np.hstack([plain, plain * level[:, None]])


def fit(terms: Floats, density: Floats) -> Floats:
    """Gamma regression, which leaves the mean density unbiased, as a fit of logarithms would not."""
    solve = np.linalg.pinv(terms)
    weights: Floats = solve @ np.log(density)
    for _ in range(8):
        weights += solve @ (density / np.exp(terms @ weights) - 1)
    return weights


def write_table(table: Floats) -> None:
    rows = "".join(
        f"    [{', '.join(str(round(1000 * w)) for w in row)}],\n" for row in table
    )
    TABLE.write_text(
        "//! Written by scripts/fit_atmosphere.py, from NRLMSISE-00 (US Naval Research Laboratory).\n\n"
        "/// Row k is for a height of 80 + k² km. It has each term's weight in ln(density in kg/m³), in thousandths.\n"
        "#[rustfmt::skip]\n"
        f"pub const WEIGHTS: [[i32; {table.shape[1]}]; {len(table)}] = [\n{rows}];\n"
    )


def check(table: Floats, random: np.random.Generator) -> None:
    conditions = Conditions.draw(CHECK_SAMPLES, random)
    height = np.exp(random.uniform(np.log(100), np.log(2400), CHECK_SAMPLES)).round()
    weights = np.column_stack([np.interp(height, HEIGHTS_KM, w) for w in table.T])
    truth = conditions.density_kg_m3(height)
    error = np.exp((weights * conditions.terms()).sum(axis=1)) / truth - 1
    for low, high in (100, 200), (200, 500), (500, 1000), (1000, 2400):
        band = error[(low <= height) & (height < high)]
        print(f"{low} to {high} km: mean {band.mean():+.3f}, rms {band.std():.3f}")
    columns = {"height_km": height, **vars(conditions), "density_kg_m3": truth}
    np.savetxt(
        REFERENCE,
        np.column_stack(list(columns.values()))[:REFERENCE_SAMPLES],
        fmt=["%.7g"] * (len(columns) - 1) + ["%.3e"],
        delimiter=",",
        header=",".join(columns),
        comments="",
    )


def main() -> None:
    random = np.random.default_rng(1)
    conditions = Conditions.draw(FIT_SAMPLES, random)
    terms = conditions.terms()
    densities = (conditions.density_kg_m3(np.full(FIT_SAMPLES, h)) for h in HEIGHTS_KM)
    table = np.array([fit(terms, density) for density in densities]).round(3)
    write_table(table)
    check(table, random)


if __name__ == "__main__":
    main()
