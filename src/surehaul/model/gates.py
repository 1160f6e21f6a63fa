"""What the search for sites and its checker both take as given about a graph."""

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Indexes, Ints, Mask
from surehaul.model.graph import Graph

# What is settled about each gate. An open one is paid for, whether or not it ships.
CLOSED, OPEN, UNDECIDED = 0, 1, 2
States = NDArray[np.int8]


def has_choice(graph: Graph) -> bool:
    """Whether the flows alone do not settle a plan's budget, or whether it is allowed."""
    return bool(graph.gates.cost.any()) or graph.gates.most is not None


def first_states(graph: Graph) -> States:
    """A gate with a minimum to ship is open in every plan, and a free one may as well be."""
    gates = graph.gates
    is_open = gates.kept | np.isin(gates.node, graph.tail[np.flatnonzero(graph.minimum)])
    if gates.most is None:
        is_open |= gates.cost == 0
    return np.where(gates.closed, CLOSED, np.where(is_open, OPEN, UNDECIDED)).astype(np.int8)


def arcs_leaving(graph: Graph, gates: Mask) -> Mask:
    nodes = np.zeros(graph.nodes, bool)
    nodes[graph.gates.node[gates]] = True
    return nodes[graph.tail]


def supplies_needed(graph: Graph, allowances: Ints, is_open: Mask) -> tuple[Ints, int]:
    """What each gate can send, and what the open ones must be able to send between them.

    It counts origins if they are gates, and otherwise hubs. `is_open` marks the usable arcs.
    """
    node = graph.gates.node
    if (node < graph.sites).any():
        supplies = graph.node_allowances(allowances)[node]
        return supplies, sum(supplies.tolist()) - sum(allowances.tolist())
    bypasses = np.flatnonzero(is_open & ~np.isin(graph.tail, node))
    # Doubles hold these sums exactly wherever they are under a need.
    reach = np.bincount(graph.head[bypasses], most_useful(graph, allowances)[bypasses], graph.nodes)
    unmet = (-allowances - reach[: graph.sites]).clip(0).astype(np.int64)
    return reach[node].astype(np.int64), int(unmet.sum())


def senders(graph: Graph) -> Indexes:
    """The node whose closing empties each arc: its tail, or for a pass link, the dispatch."""
    sender = graph.tail.copy()
    sender[pass_links(graph)] = graph.head[pass_links(graph)]
    return sender


def pass_links(graph: Graph) -> slice:
    return slice(graph.routes, graph.routes + (graph.nodes - graph.sites) // 2)


def most_useful(graph: Graph, allowances: Ints) -> Ints:
    """The most lots that each arc has reason to carry, given the sites' allowances.

    No cost is negative, so a plan loses nothing by dropping every cycle, and every path to a
    destination that has enough, on which no arc is at its minimum. What is left keeps to these.
    """
    minimum, capacity = graph.ranges()
    sends, takes = graph.node_allowances(allowances), graph.node_allowances(-allowances)
    needs = takes.clip(0)
    if graph.nodes == graph.sites:
        direct: Ints = np.minimum(
            np.minimum(sends[graph.tail], capacity), np.maximum(needs[graph.head], minimum)
        )
        return direct
    everything = int(needs.sum()) + int(minimum.sum())
    sends[graph.sites :] = needs[graph.sites :] = everything
    # What minimums force into hubs may have to go on to a destination that has enough.
    surplus = int(minimum[graph.head >= graph.sites].sum())
    forced = np.maximum(minimum, np.where(graph.tail >= graph.sites, surplus, 0))
    most: Ints = np.minimum(
        np.minimum(sends[graph.tail], capacity), np.maximum(needs[graph.head], forced)
    )
    # A hub's routes carry no more than its links do.
    links = slice(graph.routes, None)
    sends[graph.sites + 1 :: 2] = needs[graph.sites :: 2] = 0
    np.add.at(sends, graph.head[links], most[links])
    np.add.at(needs, graph.tail[links], most[links])
    tail, head, routes = (
        graph.tail[: graph.routes],
        graph.head[: graph.routes],
        most[: graph.routes],
    )
    np.minimum(routes, sends[tail], out=routes)
    np.minimum(routes, needs[head], out=routes, where=head >= graph.sites)
    return most
