"""The tests compare the package with the `orbkin` command that was installed with it."""

import csv
import io
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

COMMAND = str(Path(sysconfig.get_path("scripts")) / "orbkin")
ROOT = Path(__file__).resolve().parents[3]
# A rocket body and the unidentified pieces of its simulated explosion.
CLOUD = ROOT / "fixtures" / "cloud.tle"


class Catalogue:
    def __init__(self, folder):
        self.path = folder / "sky.db"

    def run(self, *words):
        command = [COMMAND, "--db", self.path, *words]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done

    def table(self, words):
        return self.run(*words.split(), "--format", "csv").stdout

    def save(self, words, name):
        path = self.path.with_name(name)
        path.write_text(self.table(words))
        return path


def assert_same(table, printed, *, rows=True):
    """Every column, in order, to the last digit."""
    header, *lines = csv.reader(io.StringIO(printed))
    assert list(table) == header
    assert bool(lines) == rows
    for place, (name, values) in enumerate(table.items()):
        cells = [line[place] for line in lines]
        match values.dtype.kind:
            case "M":
                expected = np.array([cell.rstrip("Z") or "NaT" for cell in cells], "datetime64[us]")
            case "f":
                expected = [float({"": "nan", "true": 1, "false": 0}.get(cell, cell)) for cell in cells]
            case "i":
                expected = [int(cell) for cell in cells]
            case "b":
                expected = [{"true": True, "false": False}[cell] for cell in cells]
            case _:
                expected = cells
        np.testing.assert_array_equal(values, np.array(expected, None if cells else values.dtype), err_msg=name)


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(tmp_path)


@pytest.fixture(scope="session")
def sky(tmp_path_factory):
    """Two low clouds as TLEs, with a share of their pieces unidentified. Its `file` is what it was imported from."""
    maker = Catalogue(tmp_path_factory.mktemp("maker"))
    for seed, orbit in enumerate(["-a 7150 -i 74 --date 2020-03-01", "-a 7200 -i 98 --raan 80 --date 2020-09-01"]):
        maker.table(
            f"simulate explosion {orbit} --seed {seed} --min-size 0.25 --to 2021-06-01 --drag --unidentified 0.2"
        )
    made = Catalogue(tmp_path_factory.mktemp("sky"))
    made.file = maker.save("export elements", "sky.csv")
    made.run("import", made.file)
    made.run("cluster", "--fresh")
    return made
