"""Reading the catalogues that the `orbkin` command keeps."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Literal

from orbkin._call import Table, call, table
from orbkin._orbits import Orbits


def read_catalogue(path: str | os.PathLike[str], *, latest: bool = False) -> Orbits:
    """Read a catalogue's orbits: every observed set or, with `latest`, each object's newest.

    Saved propagations are left out, unless an object has nothing else.
    """
    return Orbits(call({}).catalogue_orbits(_existing(path), latest))


def read_table(
    path: str | os.PathLike[str],
    name: Literal["elements", "proper", "families", "members", "objects", "verdicts", "truth"],
    *,
    latest: bool | None = None,
    verdicts: bool = False,
) -> Table:
    """Read the table that `orbkin export NAME` prints. It computes nothing, and so shows the last run.

    `latest` chooses between each object's newest set and all; by default `elements` has all, and `proper` the newest.
    `verdicts` applies the analyst's names, corrections, merges and splits to `families` and `members`.
    """
    return table(call({}).catalogue_table(_existing(path), name, latest, verdicts))


def _existing(path: str | os.PathLike[str]) -> str:
    """The program would create a missing catalogue, and a slip in its name would give empty tables."""
    return str(Path(path).expanduser().resolve(strict=True))
