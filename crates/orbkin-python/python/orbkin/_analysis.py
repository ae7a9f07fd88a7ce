"""Proper elements, families, dates, launches and jumps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from orbkin._call import Options, Table, Time, call, iso, selection, table
from orbkin._orbits import OrbitsLike, sets_of
from orbkin._orbkin import Found

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class Families:
    """What `find_families` found. `density`, `risk` and `approaches` take it as `families=`.

    families: The table of `orbkin export families`, most prominent first.
    members: The table of `orbkin export members`.
    """

    families: Table
    members: Table
    _found: Found

    def __repr__(self) -> str:
        return (
            f"<orbkin.Families: {len(self.families['family_id']):,}, with {len(self.members['object_id']):,} members>"
        )


def proper_elements(
    orbits: OrbitsLike,
    *,
    method: Literal["auto", "analytic", "synthetic"] = "auto",
    order: int | None = None,
    **options: Unpack[Options],
) -> Table:
    """Compute proper elements: the table of `orbkin export proper`, with one row for each orbit, in their order.

    `e` and `i_deg` are the long-term averages of e(t) and i(t), and `quality` is `good` or says why not. `order`, from
    1 to 5, is that of the analytic method's normal form, and chooses that method.
    """
    return table(call(options).proper(sets_of(orbits), {"method": method, "order": order}))


def find_families(
    orbits: OrbitsLike,
    *,
    blind: bool = False,
    method: Literal["auto", "dbscan"] = "auto",
    eps_m_s: float | None = None,
    min_points: int | None = None,
    **options: Unpack[Options],
) -> Families:
    """Group the fragments into families, with dates and likely parents, as `orbkin cluster --fresh` does.

    Designators and names count as evidence. With `blind` they only say which objects are fragments, and name the
    result. The method `dbscan` is always blind, gives no dates, and takes `min_points` within `eps_m_s` for a core.
    """
    request = {"method": method, "blind": blind, "eps_m_s": eps_m_s, "min_points": min_points}
    found, families, members = call(options).families(sets_of(orbits), request)
    return Families(table(families), table(members), found)


def date_breakup(orbits: OrbitsLike, *, launch: str | None = None, **options: Unpack[Options]) -> Table:
    """Date a break-up by rewinding its fragments' orbits until they meet: the one row of `orbkin date`.

    All the fragments are taken for one cloud, unless a `launch` such as "2018-079" chooses its largest family.
    `earliest` to `latest` is a 90% interval. Where the orbits cannot tell, the dates are NaT, with a `DataWarning`.
    """
    return table(call(options).date(sets_of(orbits), launch))


def attribute(orbits: OrbitsLike, object_ids: ArrayLike | None = None, **options: Unpack[Options]) -> Table:
    """Rank the likely launches of objects, as `orbkin attribute` does. The default is all that have no designator.

    The candidates are the launches of the other objects, so give a whole catalogue.
    """
    return table(call(options).attribute(sets_of(orbits), selection(object_ids)))


def find_jumps(
    orbits: OrbitsLike, object_ids: ArrayLike | None = None, *, since: Time | None = None, **options: Unpack[Options]
) -> Table:
    """List the steps in objects' histories that gravity and drag do not explain, as `orbkin jumps` does.

    The `kind` is `unexplained` where the object cannot manoeuvre, and `manoeuvre` otherwise. `since` keeps the jumps
    whose later set is from that date on.
    """
    return table(call(options).jumps(sets_of(orbits), selection(object_ids), iso(since)))
