"""The proof that goes with a result, as data. `docs/method.md` derives the bounds.

Bounds count quantities in lots and take `mean` and `sd` as given, so a bound times the problem's
unit is a budget. With `s = sqrt(sum(sd**2 * lots**2))`, every plan lies at some `s` in [0, inf).
"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np

from surehaul.base.arrays import Floats, Indexes


@dataclass(frozen=True, eq=False)
class Interval:
    """One bound that holds from `s = start` to `s = end`."""

    start: float
    end: float  # inf for the last
    kind: Literal["line", "cone"]
    weight: float  # lambda, at least 0
    prices: Floats  # origins, then destinations; none negative


@dataclass(frozen=True, eq=False)
class Floor:
    """No plan on routes of preference `min_preference` or more has a budget under `budget`.

    With correlation rho, the intervals bound the independent problem whose means are raised by
    `K * sin(angle) * sqrt(rho) * sd`, at multiplier `K * cos(angle) * sqrt(1 - rho)`.
    """

    min_preference: float
    budget: float
    angle: float  # 0 without correlation
    intervals: tuple[Interval, ...]  # empty when `budget` is 0, which needs no proof
    tree: "Tree | None" = None  # in place of intervals. Only a tree counts fixed costs


@dataclass(frozen=True, eq=False)
class Cut:
    """No plan exists on routes of preference `min_preference` or more.

    These sites' allowances, plus the capacities of the open routes that enter the set, less the
    minimums of the routes that leave it, sum to less than zero. If no site is listed, the level
    closes a route that has a minimum.
    """

    min_preference: float
    origins: Indexes
    destinations: Indexes
    tree: "Tree | None" = None  # in place of sites, when it is `most_open` that bars every plan
    # The intakes and dispatches in the set, by their numbers in the problem's graph.
    hub_nodes: Indexes = field(default_factory=lambda: np.empty(0, np.int32))
    # Instead, the set has only those, and minimums bring it more than its open arcs carry away.
    flooded: bool = False


@dataclass(frozen=True)
class Branch:
    """Two subtrees follow: the plans that close this gate, then those that pay for it."""

    node: int  # the gate's, in the problem's graph


@dataclass(frozen=True)
class Split:
    """Two subtrees follow: the plans whose `s` is at most this, then those at or above it."""

    s: float


@dataclass(frozen=True)
class Leaf:
    proof: int  # an index into the tree's proofs


@dataclass(frozen=True, eq=False)
class Pricing:
    """A line bound in which each undecided gate is opened or closed, whichever gives less."""

    weight: float
    angle: float
    prices: Floats


@dataclass(frozen=True, eq=False)
class Tree:
    """Every choice of sites, parted into cases with a proof for each. See `docs/opening.md`.

    A floor or a cut among the proofs is about the network without its leaf's closed gates.
    """

    steps: tuple[Branch | Split | Leaf, ...]  # depth first
    proofs: tuple[Pricing | Floor | Cut, ...]


@dataclass(frozen=True, eq=False)
class LevelProof:
    """Facts about the plans whose satisfaction is `satisfaction` or more."""

    satisfaction: Fraction
    floors: tuple[Floor, ...]
    cut: Cut | None


Certificate = tuple[LevelProof, ...]
