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
    Both round up: to whole numbers if `whole`, and else to about three figures.
    `origins` and `destinations` hold each route's site, and the number of sites.
    """

    def totals(sites: tuple[Ints, int], values: Floats) -> Floats:
        return np.bincount(sites[0], values, sites[1]).astype(np.float64)

    received = totals(destinations, flow)
    figures = math.floor(math.log10(np.median(received[received > 0]))) + 1
    unit = 1.0 if whole else 1 / 10 ** min(max(3 - figures, 0), 3)

    def lots(quantities: Floats) -> Floats:
        return np.ceil(in_lots(quantities, unit)[0])

    # Rounding demands up could outrun supply, unless each origin can fill its routes rounded up.
    supply = np.maximum(lots(headroom * totals(origins, flow)), totals(origins, lots(flow)))
    return as_quantity(supply, unit), as_quantity(lots(received), unit)
