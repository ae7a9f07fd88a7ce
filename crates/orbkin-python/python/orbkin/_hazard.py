"""What debris means for other orbits: density, risk and close approaches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from orbkin._analysis import Families
from orbkin._call import Options, Table, Time, call, iso, selection, table
from orbkin._orbits import OrbitsLike, sets_of
from orbkin._orbkin import Error, Found

if TYPE_CHECKING:
    from typing_extensions import Unpack


def density(
    orbits: OrbitsLike,
    *,
    family: int | None = None,
    families: Families | None = None,
    launch: str | None = None,
    date: Time | None = None,
    shell_km: float | None = None,
    heights_km: tuple[float, float] | None = None,
    sun_known_until: Time | None = None,
    **options: Unpack[Options],
) -> Table:
    """Count the objects per km³ by height, as `orbkin density` does.

    It counts all objects or, over their background, the fragments of a `launch` or one `family` of the `families`.
    With a `date` the orbits are first forecast, with drag. The shells are 25 km thick unless `shell_km` says otherwise,
    and `heights_km` gives the lowest and the highest.
    """
    request = {"family": family, "launch": launch, "date": iso(date), "shell_km": shell_km, "heights_km": heights_km}
    return table(call(options, sun_known_until).density(sets_of(orbits), _found(families, family), request))


def risk(
    orbits: OrbitsLike,
    object_ids: ArrayLike | None = None,
    *,
    height_km: float | None = None,
    inclination_deg: float | None = None,
    apogee_km: float | None = None,
    node_deg: float | None = None,
    area_m2: float | None = None,
    years: float | None = None,
    families: Families | None = None,
    sun_known_until: Time | None = None,
    **options: Unpack[Options],
) -> Table:
    """Give the flux through satellites' orbits, each family's share, and the chance of an impact, as `orbkin risk` does.

    Name satellites by `object_ids`, or give an orbit by `height_km` and `inclination_deg`. With `apogee_km` that height
    is the perigee's, and without `node_deg` the flux is the mean over all nodes. The `probability` is for 10 m² and one
    year, unless `area_m2` and `years` say otherwise. The table's `notes` say what the figures assume.

    Without `families` it finds them first, which takes most of the time.
    """
    orbit = {"height_km": height_km, "inclination_deg": inclination_deg, "apogee_km": apogee_km, "node_deg": node_deg}
    request = {**orbit, "object_ids": selection(object_ids), "area_m2": area_m2, "years": years}
    return table(call(options, sun_known_until).risk(sets_of(orbits), _found(families, None), request))


def approaches(
    orbits: OrbitsLike,
    object_ids: ArrayLike | None = None,
    *,
    family: int | None = None,
    families: Families | None = None,
    start: Time | None = None,
    days: float | None = None,
    within_km: float | None = None,
    slowest_km_s: float | None = None,
    **options: Unpack[Options],
) -> Table:
    """List close approaches by SGP4, from each object's newest TLE or OMM, as `orbkin approaches` does.

    It screens the objects against everything, one `family` of the `families` against everything else, or the objects
    against the family. With neither it screens all against all. The default is within 5 km, for one day from the date
    of the sky, and leaves out pairs that pass at under 0.1 km/s. `family_id` is filled only if `families` are given.

    TLEs are good to kilometres, so this is no basis for a manoeuvre.
    """
    span = {"start": iso(start), "days": days, "within_km": within_km, "slowest_km_s": slowest_km_s}
    request = {**span, "object_ids": selection(object_ids), "family": family}
    return table(call(options).approaches(sets_of(orbits), _found(families, family), request))


def _found(families: Families | None, family: int | None) -> Found | None:
    if families is None:
        if family is not None:
            raise Error("a family is known only by its search; also give families=orbkin.find_families(orbits)")
        return None
    if not isinstance(families, Families):
        raise TypeError("families must come from orbkin.find_families")
    return families._found
