"""Orbits go in and out as columns, and bad input is refused in words."""

import contextlib
import datetime
import gzip
import io
import pickle
import warnings

import numpy as np
import pandas
import pytest
from conftest import CLOUD, ROOT

import orbkin

ORBIT = {"object_id": 7, "epoch": "2020-01-01T06:00Z", "a_km": 8000, "e": 0.01, "i_deg": 50}
ORBIT |= {"raan_deg": 0, "argp_deg": 0, "mean_anomaly_deg": 0}


@pytest.fixture(scope="module")
def orbits():
    return orbkin.read(CLOUD)


def assert_equal(one, other):
    np.testing.assert_equal(dict(one.columns()), dict(other.columns()))


def test_orbits_pass_through_pandas_and_pickle_unchanged(orbits):
    frame = pandas.DataFrame(orbits.columns())
    assert_equal(orbkin.from_columns(frame), orbits)
    assert_equal(orbkin.from_columns(frame.replace("", None).convert_dtypes()), orbits)
    assert_equal(pickle.loads(pickle.dumps(orbits)), orbits)


def test_an_export_that_pandas_has_read_gives_the_same_orbits(sky):
    frame = pandas.read_csv(sky.file, dtype=str)
    assert_equal(orbkin.from_columns(frame), orbkin.read(sky.file))


def test_rows_are_chosen_and_joined(orbits):
    low = orbits["a_km"] < np.median(orbits["a_km"])
    assert list((orbits[low] + orbits[-1])["object_id"]) == [*orbits["object_id"][low], orbits["object_id"][-1]]
    assert [len(one) for one in orbits[:2]] == [1, 1]
    with pytest.raises(IndexError):
        orbits[len(orbits)]
    with pytest.raises(ValueError, match="read-only"):
        orbits["e"][0] = 0.5


def test_mean_and_osculating_elements_convert_to_each_other():
    mean = orbkin.from_columns(ORBIT)
    assert 0.1 < abs(mean.osculating()["a_km"][0] - 8000) < 10
    assert mean.osculating().mean()["a_km"][0] == pytest.approx(8000, abs=0.05)


@pytest.mark.parametrize(
    "epoch",
    [
        datetime.datetime.fromisoformat("2020-01-01T08:00+02:00"),
        np.datetime64("2020-01-01T06", "ns"),
        pandas.Series([pandas.Timestamp("2020-01-01T01:00", tz="America/New_York")]),
    ],
)
def test_times_are_taken_in_any_form(epoch):
    assert orbkin.from_columns(ORBIT | {"epoch": epoch})["epoch"][0] == np.datetime64("2020-01-01T06:00")


def test_open_files_and_several_at_once(orbits):
    assert_equal(
        orbkin.read(io.BytesIO(gzip.compress(CLOUD.read_bytes())), io.StringIO(CLOUD.read_text())), orbits + orbits
    )


def test_a_skipped_record_is_a_warning_with_the_commands_words(catalogue, tmp_path):
    path = tmp_path / "both.tle"
    path.write_text((ROOT / "fixtures/quirks/wrong-checksum.tle").read_text() + CLOUD.read_text())
    with pytest.warns(orbkin.DataWarning, match="checksum") as caught:
        fewer = orbkin.read(path)
    assert caught[0].filename == __file__
    assert f"warning: {caught[0].message}" in catalogue.run("import", path).stderr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert len(orbkin.read(path, ignore_checksum=True)) == len(fewer) + 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"e": [0.1, 1.5]}, "row 1, object 7: .*eccentricity"),
        ({"a_km": np.nan}, "a_km has no value"),
        ({"a_km": "far"}, "a_km must be numbers"),
        ({"i_deg": np.inf}, "row 0"),
        ({"object_id": 1.5}, "whole numbers"),
        ({"object_id": np.nan}, "whole numbers"),
        ({"object_id": 10**30}, "whole numbers"),
        ({"object_id": -1}, "the object id is -1"),
        ({"epoch": np.datetime64("NaT")}, "is not a date"),
        ({"epoch": np.datetime64("20000-01-01")}, "is not a date"),
        ({"epoch": None}, "is not a date"),
        ({"kind": "sgp4"}, "mean_motion has no value"),
        ({"kind": "proper"}, "choose mean"),
        ({"designator": "Sputnik"}, "2018-079B"),
        ({"object_type": "rock"}, "choose debris"),
        ({"e": [0.1, 0.2], "i_deg": [1, 2, 3]}, "i_deg has the shape"),
        ({"e": np.zeros((2, 2))}, "e has the shape"),
    ],
)
def test_a_bad_column_is_named(change, message):
    with pytest.raises(orbkin.Error, match=message):
        orbkin.from_columns(ORBIT | change)


def test_bad_files_are_refused(tmp_path):
    with pytest.raises(FileNotFoundError):
        orbkin.read(tmp_path / "none.tle")
    with pytest.raises(FileNotFoundError):
        orbkin.read_table(tmp_path / "none.db", "families")
    assert not list(tmp_path.iterdir())
    (junk := tmp_path / "junk.bin").write_bytes(bytes(range(256)) * 9)
    for reader in [orbkin.read, orbkin.read_weather, orbkin.read_catalogue]:
        with pytest.raises(orbkin.Error, match="junk.bin"):
            reader(junk)
    with pytest.raises(orbkin.Error, match="dmy"):
        orbkin.read(CLOUD, dates="any")


# Each function with arguments that work, and the numbers among its keywords.
CALLS = [
    (orbkin.propagate, {"years": 0.01}, ["years", "tolerance"]),
    (orbkin.find_families, {"method": "dbscan"}, ["eps_m_s"]),
    (orbkin.density, {}, ["shell_km"]),
    (orbkin.approaches, {"days": 0.01}, ["days", "within_km", "slowest_km_s"]),
    (
        orbkin.risk,
        {"height_km": 500, "inclination_deg": 50},
        ["height_km", "inclination_deg", "apogee_km", "node_deg", "area_m2", "years"],
    ),
    (orbkin.simulate_explosion, {}, ["years", "min_size_m"]),
    (
        orbkin.simulate_collision,
        {"mass_kg": 9, "projectile_kg": 1, "speed_m_s": 900},
        ["mass_kg", "projectile_kg", "speed_m_s"],
    ),
]


@pytest.mark.filterwarnings("ignore::orbkin.DataWarning")
@pytest.mark.parametrize(("function", "usual", "numbers"), CALLS)
def test_no_number_causes_a_panic(orbits, function, usual, numbers):
    """A panic would be a RuntimeError."""
    for name in numbers:
        for value in [np.nan, np.inf]:
            with pytest.raises(orbkin.Error):
                function(orbits[0], **usual | {name: value})
        for value in [0, -1, 1e300, 1e-300]:
            with contextlib.suppress(orbkin.Error):
                function(orbits[0], **usual | {name: value})


@pytest.mark.parametrize(
    "function", [orbkin.date_breakup, orbkin.density, orbkin.approaches, orbkin.simulate_explosion]
)
def test_no_orbits_are_refused_where_some_are_needed(orbits, function):
    with pytest.raises(orbkin.Error):
        function(orbits[:0])


def test_an_orbit_that_comes_down_is_a_warning():
    with pytest.warns(orbkin.DataWarning, match="1 of 1 orbits stopped early") as caught:
        ended = orbkin.propagate(ORBIT | {"a_km": 6700}, years=50, drag=True)
    assert (ended["status"][0], caught[0].filename) == ("reentry", __file__)


def test_a_misspelt_keyword_is_refused(orbits):
    with pytest.raises(TypeError, match="blnd"):
        orbkin.find_families(orbits, blnd=True)
