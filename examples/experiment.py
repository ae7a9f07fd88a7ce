"""Takes a cloud through the experiment of Celletti, Pucacco and Vartolomei, "Proper Elements for Space Debris".

    python examples/experiment.py [FILE] [--years 150] [--figures FOLDER]

FILE holds the fragments' orbits just after a break-up, in any format that orbkin reads. Without one, the paper's
explosion at 33,600 km is simulated. The cloud is propagated, and its mean and its proper elements at the end are
compared with its elements at the start. It needs Matplotlib.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import orbkin

LABELS = {"a_km": "semi-major axis (km)", "e": "eccentricity", "i_deg": "inclination (°)"}
COLOURS = ["0.35", "tab:orange", "tab:blue"]


def simulated() -> orbkin.Orbits:
    parent = {"object_id": 1, "epoch": "2000-01-01T12:00Z", "kind": "osculating", "a_km": 33_600, "e": 0.05}
    parent |= {"i_deg": 20, "raan_deg": 60, "argp_deg": 120, "mean_anomaly_deg": 245}
    return orbkin.simulate_explosion(parent, "transtage", radiation=False).orbits[1:]


def experiment(cloud: orbkin.Orbits, years: float) -> dict[str, orbkin.Table]:
    """The three stages of the fragments that stay in orbit, with their rows in one order."""
    later = orbkin.propagate(cloud, years=years)
    survivors = orbkin.from_columns(later)[later["status"] == "ok"]
    # Each object's newest set, in order of id, is what `propagate` starts from.
    start = orbkin.from_columns(orbkin.propagate(cloud, years=0))[later["status"] == "ok"]
    return {
        "at the break-up": start.columns(),
        f"mean elements after {years:g} years": survivors.columns(),
        f"proper elements after {years:g} years": orbkin.proper_elements(survivors),
    }


def bulk(stages: dict[str, orbkin.Table], name: str) -> tuple[float, float]:
    """A range for an axis, since a few fast fragments would squeeze all the others into a corner."""
    low, high = np.nanpercentile([stage[name] for stage in stages.values()], [1, 99])
    return max(low - 0.1 * (high - low), 0), high + 0.1 * (high - low)


def planes(stages: dict[str, orbkin.Table]) -> Figure:
    figure, rows = plt.subplots(2, 3, figsize=(12, 7), sharex="row", sharey="row", layout="constrained")
    for row, (x, y) in zip(rows, [("a_km", "i_deg"), ("i_deg", "e")], strict=True):
        for axes, (title, stage), colour in zip(row, stages.items(), COLOURS, strict=True):
            axes.scatter(stage[x], stage[y], s=5, color=colour, linewidths=0)
            axes.set(title=title, xlabel=LABELS[x], xlim=bulk(stages, x), ylim=bulk(stages, y))
            axes.locator_params(nbins=5)
        row[0].set_ylabel(LABELS[y])
    return figure


def histograms(stages: dict[str, orbkin.Table]) -> Figure:
    figure, row = plt.subplots(1, 2, figsize=(12, 4), layout="constrained")
    for axes, name in zip(row, ["e", "i_deg"], strict=True):
        for (title, stage), colour in zip(stages.items(), COLOURS, strict=True):
            axes.hist(stage[name], bins=60, range=bulk(stages, name), histtype="step", color=colour, label=title)
        axes.set(xlabel=LABELS[name], ylabel="fragments")
    row[0].legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?")
    parser.add_argument("--years", type=float, default=150)
    parser.add_argument("--figures", type=Path, default=Path(), help="the folder for planes.png and histograms.png")
    given = parser.parse_args()

    cloud = orbkin.read(given.file) if given.file else simulated()
    stages = experiment(cloud, given.years)
    start, *ends = stages.values()
    if len(start["i_deg"]) < 2:
        parser.error("fewer than two fragments stay in orbit; give more of them, or fewer --years")

    given.figures.mkdir(parents=True, exist_ok=True)
    planes(stages).savefig(given.figures / "planes.png")
    histograms(stages).savefig(given.figures / "histograms.png")
    print(f"{len(start['i_deg'])} fragments stay in orbit. Pearson's r of their inclinations with those at the start:")
    for title, end in zip(list(stages)[1:], ends, strict=True):
        print(f"  {title}: {np.corrcoef(start['i_deg'], end['i_deg'])[0, 1]:.4f}")


if __name__ == "__main__":
    main()
