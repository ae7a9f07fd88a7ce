"""Proper elements and break-up families of space debris.

    orbits = orbkin.read("catalogue.tle.gz")
    proper = pandas.DataFrame(orbkin.proper_elements(orbits))
    found = orbkin.find_families(orbits)

Each function gives the table of the `orbkin` command that does the same work, as a dict of NumPy arrays. Angles are in
degrees and times in UTC. The functions that compute also take the keywords of `orbkin.Options`.
"""

from typing import TYPE_CHECKING

from orbkin._orbkin import __version__ as __version__

if TYPE_CHECKING:
    from orbkin._api import *
else:
    # The `orbkin` command imports this package too, and should not wait for NumPy or start its threads.
    def __getattr__(name):
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module 'orbkin' has no attribute {name!r}")
        import orbkin._api

        if name != "__all__" and name not in orbkin._api.__all__:
            raise AttributeError(f"module 'orbkin' has no attribute {name!r}")
        return getattr(orbkin._api, name)

    def __dir__():
        return [*__getattr__("__all__"), "__version__"]
