"""Supply and demand for one period, derived from what a history shipped."""

import math

import numpy as np

from surehaul.base.arguments import number
from surehaul.base.arrays import Floats, Ints
from surehaul.base.errors import InputError
from surehaul.base.lots import as_quantity, in_lots


def checked_headroom(headroom: float) -> float:
    if not 1 <= number(headroom, "headroom") <= 1000:
        raise InputError(f"headroom must be from 1 to 1,000 times past volume, not {headroom:g}")
    return headroom


def typical_volumes(
    origins: tuple[Ints, int],
    destinations: tuple[Ints, int],
    flow: Floats,
    headroom: float,
    whole: bool,
) -> tuple[Floats, Floats]:
    """Supply and demand from each route's mean `flow` in a period. A plan always exists.

    Demand is what a destination received, and supply is `headroom` times what an origin sent.
    Both are whole numbers if `whole`, and else have about three figures. Supply rounds up, and
    demands round so as to keep their total.
    `origins` and `destinations` hold each route's site, and the number of sites.
    """

    def totals(sites: tuple[Ints, int], values: Floats) -> Floats:
        return np.bincount(sites[0], values, sites[1]).astype(np.float64)

    received = totals(destinations, flow)
    figures = math.floor(math.log10(np.median(received[received > 0]))) + 1
    unit = 1.0 if whole else 1 / 10 ** min(max(3 - figures, 0), 3)

    demand = _apportioned(in_lots(received, unit)[0])
    # Rounded demands could outrun supply, unless each origin can fill its share of them.
    order = np.argsort(destinations[0], kind="stable")
    shares = flow * demand[destinations[0]] / received[destinations[0]]
    shares[order] = np.diff(np.rint(np.cumsum(shares[order])), prepend=0)
    supply = np.ceil(in_lots(headroom * totals(origins, flow), unit)[0])
    return as_quantity(np.maximum(supply, totals(origins, shares)), unit), as_quantity(demand, unit)


def _apportioned(lots: Floats) -> Floats:
    """Whole numbers with the same total, of 1 at least. The largest remainders round up."""
    whole = np.floor(lots)
    spare = max(round(float((lots - whole).sum())), not whole.any())
    whole[np.argsort(whole - lots, kind="stable")[:spare]] += 1
    return whole
