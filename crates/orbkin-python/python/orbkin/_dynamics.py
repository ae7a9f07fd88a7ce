"""Propagation, and simulated break-ups."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from orbkin._call import Options, Table, Time, call, iso, table
from orbkin._orbits import Orbits, OrbitsLike, sets_of
from orbkin._orbkin import Error

if TYPE_CHECKING:
    from typing_extensions import Unpack

DAYS_PER_YEAR = 365.25


def propagate(
    orbits: OrbitsLike,
    *,
    to: Time | None = None,
    years: float | None = None,
    drag: bool = False,
    sun: Literal["weak", "expected", "strong"] = "expected",
    sun_known_until: Time | None = None,
    model: Literal["secular", "cartesian"] = "secular",
    forces: str | None = None,
    tolerance: float | None = None,
    **options: Unpack[Options],
) -> Table:
    """Carry each object's newest set `to` a date, or by `years`: the table of `orbkin propagate`, in order of id.

    An orbit that stops early is given at its last valid epoch, with the reason in `status`. Other functions take the
    table in place of orbits.

    With `drag`, each object's history gives its ballistic coefficient. `sun` is the Sun's activity after its last
    observation, and `sun_known_until` ignores the record after a date. `forces` is a list such as "j2,j3,moon,sun",
    and `tolerance` the error aimed at over the whole span.
    """
    if not drag and (sun != "expected" or sun_known_until is not None):
        raise Error("the Sun's activity counts only with drag; add drag=True")
    request = {
        "to": iso(to),
        "years": years,
        "model": model,
        "forces": forces,
        "tolerance": tolerance,
        "drag": drag,
        "sun": sun,
    }
    return table(call(options, sun_known_until).propagate(sets_of(orbits), request))


@dataclass(frozen=True, eq=False)
class Cloud:
    """A simulated cloud.

    orbits: The parent's, and then those of the fragments that are still in orbit.
    truth: The table of `orbkin export truth`: each fragment's size, mass, ejection speed and elements at the break-up.
    escaped: How many fragments left the Earth, or the model's range.
    reentered: How many came down.
    """

    orbits: Orbits
    truth: Table = field(repr=False)
    escaped: int
    reentered: int


def simulate_explosion(
    parent: OrbitsLike,
    parent_type: str = "rocket-body",
    *,
    years: float = 0,
    to: Time | None = None,
    seed: int = 1,
    min_size_m: float | None = None,
    drag: bool = False,
    radiation: bool = True,
    noise: bool = False,
    first_id: int | None = None,
    **options: Unpack[Options],
) -> Cloud:
    """Blow up a parent at the epoch of its one orbit, by the NASA standard model, as `orbkin simulate explosion` does.

    The `parent_type`, such as "spacecraft" or "transtage", sets the number of fragments and their area-to-mass ratios.
    The cloud is given as it is so many `years` later, or on the date `to`. The smallest fragment is of 0.12 m unless
    `min_size_m` says otherwise. `drag` ages the cloud in the air. `radiation` gives the orbits their area-to-mass
    ratios, so that sunlight acts on them. `noise` adds the paper's observation noise.

    The fragments have neither name nor designator. Their ids count up from `first_id`, which by default is
    1,000,000,000; give each cloud of one sky its own range.
    """
    event = {
        "collision": None,
        "parent_type": parent_type,
        "min_size_m": min_size_m,
        "seed": seed,
        "first_id": first_id,
    }
    return _simulate(parent, {**event, "drag": drag, "radiation": radiation, "noise": noise}, years, to, options)


def simulate_collision(
    parent: OrbitsLike,
    mass_kg: float,
    projectile_kg: float,
    speed_m_s: float,
    *,
    years: float = 0,
    to: Time | None = None,
    seed: int = 1,
    min_size_m: float | None = None,
    drag: bool = False,
    radiation: bool = True,
    noise: bool = False,
    first_id: int | None = None,
    **options: Unpack[Options],
) -> Cloud:
    """Hit a parent of `mass_kg` with a projectile, as `orbkin simulate collision` does.

    The parent counts as a spacecraft unless its `object_type` is `rocket body`. The keywords are those of
    `simulate_explosion`.
    """
    collision = (mass_kg, projectile_kg, speed_m_s)
    event = {"collision": collision, "parent_type": "", "min_size_m": min_size_m, "seed": seed, "first_id": first_id}
    return _simulate(parent, {**event, "drag": drag, "radiation": radiation, "noise": noise}, years, to, options)


def _simulate(parent: OrbitsLike, event: dict[str, object], years: float, to: Time | None, options: Options) -> Cloud:
    if years and to is not None:
        raise Error("give either `to` or `years`")
    request = {**event, "age_days": years * DAYS_PER_YEAR, "to": iso(to)}
    sets, truth, escaped, reentered = call(options).simulate(sets_of(parent), request)
    return Cloud(Orbits(sets), table(truth), escaped, reentered)
