"""Each function gives the command's table."""

import datetime
import io

import numpy as np
import pytest
from conftest import CLOUD, assert_same

import orbkin

PARENT = {"object_id": 1, "epoch": "2020-01-01", "kind": "osculating", "a_km": 15100, "e": 0.06, "i_deg": 5}
PARENT |= {"raan_deg": 0, "argp_deg": 0, "mean_anomaly_deg": 0}


@pytest.fixture(scope="module")
def orbits(sky):
    return orbkin.read(sky.file)


@pytest.fixture(scope="module")
def found(orbits):
    return orbkin.find_families(orbits)


def test_elements(sky, orbits):
    assert_same(orbits.columns(), sky.table("export elements"))


@pytest.mark.parametrize(
    ("keywords", "flags"), [({}, ""), ({"method": "synthetic"}, "--method synthetic"), ({"order": 1}, "--order 1")]
)
def test_proper_elements(catalogue, keywords, flags):
    catalogue.run("import", CLOUD)
    assert_same(orbkin.proper_elements(orbkin.read(CLOUD), **keywords), catalogue.table(f"proper {flags}"))


def test_families(sky, found):
    assert len(found.families["family_id"]) == 2
    assert_same(found.families, sky.table("export families"))
    assert_same(found.members, sky.table("export members"))


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [({"blind": True}, "--blind"), ({"method": "dbscan", "eps_m_s": 40, "min_points": 4}, "--eps 40 --min-points 4")],
)
def test_other_groupings(catalogue, sky, orbits, keywords, flags):
    catalogue.run("import", sky.file)
    found = orbkin.find_families(orbits, **keywords)
    assert_same(found.families, catalogue.table(f"cluster {flags}"))
    assert_same(found.members, catalogue.table("export members"))


def test_dates(catalogue, sky, orbits):
    catalogue.run("import", CLOUD)
    dated = orbkin.date_breakup(orbkin.read(CLOUD))
    assert_same(dated, catalogue.table("date"))
    assert dated["breakup_epoch"][0].astype("datetime64[M]") == np.datetime64("2021-05")
    assert_same(orbkin.date_breakup(orbits, launch="2020-900"), sky.table("date --launch 2020-900"))


def test_attribution(sky, orbits):
    assert_same(orbkin.attribute(orbits), sky.table("attribute"))
    one = orbits["object_id"][5]
    assert_same(orbkin.attribute(orbits, one), sky.table(f"attribute {one}"))


@pytest.mark.filterwarnings("ignore::orbkin.DataWarning")
@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"years": -3.5, "forces": "j2,moon", "tolerance": 1e-5}, "--years -3.5 --forces j2,moon --tolerance 1e-5"),
        ({"years": 1e-3, "model": "cartesian"}, "--years 1e-3 --model cartesian"),
        (
            {
                "to": datetime.date(2025, 1, 1),
                "drag": True,
                "sun": "strong",
                "sun_known_until": np.datetime64("2022-01-01"),
            },
            "--to 2025-01-01 --drag --sun strong --sun-known-until 2022-01-01",
        ),
    ],
)
def test_propagation(sky, orbits, keywords, flags):
    assert_same(orbkin.propagate(orbits, **keywords), sky.table(f"propagate {flags}"))


@pytest.mark.filterwarnings("ignore::orbkin.DataWarning")
def test_given_weather_counts_as_if_imported(catalogue, sky, orbits, tmp_path):
    days = np.arange("2020-01-01", "2023-01-01", dtype="datetime64[D]")
    text = "DATE,F10.7_OBS,AP_AVG,F10.7_DATA_TYPE\n" + "".join(f"{day},250,30,OBS\n" for day in days)
    (tmp_path / "sun.csv").write_text(text)
    catalogue.run("import", sky.file, tmp_path / "sun.csv")
    weather = orbkin.read_weather(io.StringIO(text))
    given, usual = (orbkin.propagate(orbits, years=5, drag=True, weather=each) for each in [weather, None])
    assert_same(given, catalogue.table("propagate --years 5 --drag"))
    assert not np.array_equal(given["a_km"], usual["a_km"])
    assert_same(orbkin.find_families(orbits, weather=weather).families, catalogue.table("cluster"))


@pytest.mark.parametrize("event", ["explosion --type transtage", "collision --mass 800 --projectile 2 --speed 4000"])
def test_simulation(catalogue, event):
    catalogue.table(f"simulate {event} -a 15100 -e 0.06 -i 5 --date 2020-01-01 --age 2 --seed 7 --min-size 0.3 --noise")
    parent, keywords = PARENT | {"object_id": 10**9}, {"years": 2, "seed": 7, "min_size_m": 0.3, "noise": True}
    if event.startswith("explosion"):
        cloud = orbkin.simulate_explosion(parent, "transtage", **keywords)
    else:
        cloud = orbkin.simulate_collision(parent, 800, 2, 4000, **keywords)
    assert_same(cloud.truth, catalogue.table("export truth"))
    stored = orbkin.read_catalogue(catalogue.path)
    for name in ["object_id", "epoch", "a_km", "e", "i_deg", "raan_deg", "area_to_mass"]:
        np.testing.assert_array_equal(cloud.orbits[name], stored[name])


def test_jumps(catalogue, tmp_path):
    """A stage coasts for a hundred days, is pushed up by 5 km, and coasts again."""
    stage = PARENT | {"kind": "mean", "a_km": 7800, "e": 0.001, "i_deg": 74, "object_type": "rocket body"}
    history = []
    for _ in range(2):
        history += [orbkin.propagate(stage, years=days / 365.25) for days in range(5, 105, 5)]
        stage = history[-1] | {"a_km": history[-1]["a_km"] + 5}
    columns = {name: np.concatenate([row[name] for row in history]) for name in [*PARENT, "object_type"]}
    lines = [columns, *zip(*columns.values(), strict=True)]
    (tmp_path / "history.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    catalogue.run("import", tmp_path / "history.csv")
    jumps = orbkin.find_jumps(columns)
    assert_same(jumps, catalogue.table("jumps"))
    assert list(jumps["kind"]) == ["unexplained"] and jumps["delta_a_km"][0] == pytest.approx(5, abs=0.1)
    none = orbkin.find_jumps(columns, [1], since="2030-01-01")
    assert_same(none, catalogue.table("jumps 1 --since 2030-01-01"), rows=False)
    assert kinds(none) == kinds(jumps)


def test_density(sky, orbits, found):
    assert_same(orbkin.density(orbits), sky.table("density"))
    assert_same(
        orbkin.density(orbits, family=1, families=found, date="2023-01-01", shell_km=50, heights_km=(300, 1200)),
        sky.table("density --family 1 --date 2023-01-01 --shell 50 --heights 300..1200"),
    )
    assert_same(orbkin.density(orbits, launch="2020-901"), sky.table("density --launch 2020-901"))


def test_risk(sky, orbits, found):
    typed = orbkin.risk(orbits, height_km=780, inclination_deg=86, apogee_km=800, node_deg=10, area_m2=20, years=2)
    assert_same(typed, sky.table("risk --height 780 --inclination 86 --apogee 800 --node 10 --area 20 --years 2"))
    assert "the chance that a tracked object hits" in typed.notes[0]
    one = orbits["object_id"][0]
    assert_same(orbkin.risk(orbits, [one], families=found), sky.table(f"risk {one}"))


@pytest.mark.filterwarnings("ignore::orbkin.DataWarning")
def test_approaches(sky, orbits, found):
    some = orbkin.approaches(orbits, families=found, within_km=50)
    assert_same(some, sky.table("approaches --within 50"))
    assert_same(
        orbkin.approaches(orbits, family=2, families=found, start="2021-06-02", days=2, within_km=80, slowest_km_s=1),
        sky.table("approaches --family 2 --from 2021-06-02 --days 2 --within 80 --slowest 1"),
    )
    assert kinds(orbkin.approaches(orbits, within_km=1e-6)).items() >= kinds(some, but="family_id").items()


@pytest.mark.parametrize("name", ["elements", "proper", "families", "members", "objects"])
def test_a_catalogues_tables(sky, name):
    assert_same(orbkin.read_table(sky.path, name), sky.table(f"export {name}"))


def test_a_catalogues_verdicts_and_saved_propagations(catalogue):
    catalogue.run("import", CLOUD)
    catalogue.run("cluster")
    catalogue.run("verdict", "F1", "--name", "Ours")
    assert_same(orbkin.read_table(catalogue.path, "verdicts"), catalogue.table("export verdicts"))
    assert list(orbkin.read_table(catalogue.path, "families", verdicts=True)["name"]) == ["Ours"]
    for years in [-1, 2]:
        catalogue.table(f"propagate --years {years} --save")
    assert_same(orbkin.read_table(catalogue.path, "elements", latest=True), catalogue.table("export elements --latest"))
    for latest in [False, True]:
        np.testing.assert_array_equal(
            orbkin.read_catalogue(catalogue.path, latest=latest)["epoch"], orbkin.read(CLOUD)["epoch"]
        )


def test_a_table_without_rows_keeps_its_types(orbits, found):
    nothing, none = orbits[:0], orbkin.find_families(orbits[:0])
    pairs = [(nothing.columns(), orbits.columns()), (orbkin.proper_elements(nothing), orbkin.proper_elements(orbits))]
    for empty, full in [*pairs, (none.members, found.members), (none.families, found.families)]:
        assert kinds(empty).items() >= kinds(full, but="in_orbit").items()
    assert kinds(orbits.columns())["epoch"] == "M" and kinds(found.families)["recorded_epoch"] == "M"


def kinds(table, but=" "):
    return {name: values.dtype.kind for name, values in table.items() if not name.endswith(but)}
