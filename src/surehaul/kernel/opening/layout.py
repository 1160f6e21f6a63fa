"""The relaxation's data. Route minimums are shipped beforehand, so all lots lie above them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.kernel.layout import Records

CLOSED, OPEN, UNDECIDED = 0, 1, 2  # as in `model.gates`

# Lots are doubles here, since the ascent only ever multiplies them by prices.
ARC = np.dtype(
    [
        ("tail", "u4"),
        ("head", "u4"),
        ("cost", "f8"),  # in the shortlist, it includes what the minimum adds to each lot above it
        ("variance", "f8"),
        ("room", "f8"),
        ("lower", "f8"),
    ]
)
# An arc that gains by carrying something. Its flow falls from `room` to 0 as the block's toll
# rises from `full` to `gain`.
OFFER = np.dtype([("gain", "f8"), ("full", "f8"), ("room", "f8"), ("slope", "f8"), ("arc", "i8")])
BLOCK = np.dtype(
    [
        ("first", "i8"),  # its arcs, in `arcs`
        ("last", "i8"),
        ("start", "i8"),  # in `shortlist`
        ("end", "i8"),
        ("capacity", "f8"),  # inf if its arcs share none
        ("supply", "f8"),  # what opening it adds toward `demand`
        ("fixed", "f8"),
        ("counts", "i8"),  # 1 if it is a gate, and so counts against `most_open`
        ("state", "i8"),
        ("toll", "f8"),  # the price of its capacity
        ("value", "f8"),
        ("load", "f8"),
        ("chosen", "i8"),
        ("share", "f8"),  # the running average of `chosen`
        ("flipped", "f8"),  # the bound if `chosen` had to be the opposite
    ]
)
NODE = np.dtype(
    [
        ("need", "f8"),
        ("least", "f8"),  # of its price: 0, or -inf at a balanced node
        ("pace", "f8"),  # how far its price moves for each lot that it lacks; 0 pins the price
        ("lack", "f8"),  # need less net inflow: the bound's slope in its price
        ("drift", "f8"),  # the running average of `lack`
        ("best", "f8"),  # its price at the best bound so far
        ("listed", "f8"),  # its price when the shortlist was made
    ]
)
# An undecided block in the knapsack.
ITEM = np.dtype(
    [
        ("block", "i8"),
        ("value", "f8"),
        ("supply", "f8"),
        ("ratio", "f8"),
        ("before", "f8"),  # the value of the items that were taken before it
        ("taken", "i4"),
        ("kept", "i4"),  # taken in the best cover so far
    ]
)
STATE = np.dtype(
    [
        ("weight", "f8"),
        ("demand", "f8"),  # the supply that open blocks must have between them
        ("most_open", "i8"),  # negative if there is no such limit
        ("margin", "f8"),  # the shortlist is whole until a price moves this far
        ("variance", "f8"),  # the running average of the flow's
        ("scale", "f8"),  # of the whole cost; positive
        ("work", "i8"),  # arcs visited, about
    ]
)


class Relaxation(NamedTuple):
    state: Records  # one STATE
    nodes: Records
    price: NDArray[np.float64]
    blocks: Records
    arcs: Records  # grouped by block
    shortlist: Records  # the arcs of live blocks that could gain while prices stay in the margin
    flow: NDArray[np.float64]  # on each arc of the shortlist
    offers: Records
    items: Records
    stop: NDArray[np.uint8]


def allocate(nodes: Records, blocks: Records, arcs: Records, stop: NDArray[np.uint8]) -> Relaxation:
    return Relaxation(
        np.zeros(1, STATE),
        nodes,
        np.zeros(len(nodes)),
        blocks,
        arcs,
        np.empty(len(arcs), ARC),
        np.empty(len(arcs)),
        np.empty((blocks["last"] - blocks["first"]).max(initial=0) + 1, OFFER),
        np.empty(len(blocks), ITEM),
        stop,
    )
