"""A problem's graph as the kernel takes it: origins first, then hubs, then destinations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Ints, frozen
from surehaul.kernel.layout import Network, Records
from surehaul.model.problem import Problem


class Numbering:
    def __init__(self, problem: Problem) -> None:
        graph, m, n = problem.graph, len(problem.origins), len(problem.destinations)
        self.sources, self.senders = m, m + 2 * len(problem.hubs)
        self.nodes = self.senders + n
        # The kernel's number for each node of the graph.
        self.place = np.arange(self.nodes)
        tail, head = graph.tail, graph.head
        if problem.hubs:
            self.place[m:] = np.roll(self.place[m:], n)
            tail, head = (self.place.astype(np.int32)[ends] for ends in (tail, head))
        forced = np.flatnonzero(graph.minimum)
        self.network = Network(
            tail=read_only(tail.view(np.uint32)),
            head=read_only(head.view(np.uint32)),
            cost=read_only(graph.cost),
            sd=read_only(graph.sd),
            tier=read_only(graph.preference),
            lower=read_only(graph.minimum),
            upper=read_only(graph.capacity),
            forced=read_only(forced),
        )
        self._forced_in = np.zeros(self.nodes, np.int64)
        self._forced_out = np.zeros(self.nodes, np.int64)
        np.add.at(self._forced_in, head[forced], graph.minimum[forced])
        np.add.at(self._forced_out, tail[forced], graph.minimum[forced])

    def set_limits(self, nodes: Records, allowances: Ints) -> None:
        """Give the kernel's nodes all that follows from the sites' allowances."""
        sources, hubs, sinks = np.split(nodes, [self.sources, self.senders])
        sources["allowance"] = sources["most"] = allowances[: self.sources]
        sinks["allowance"] = allowances[self.sources :]
        nodes["target"] = nodes["allowance"] + self._forced_in - self._forced_out
        sinks["target"] = np.minimum(sinks["target"], 0)
        # What minimums bring to hubs may have to go on to any destination, needed or not.
        surplus = self._forced_in[self.sources : self.senders].sum()
        sinks["most"] = np.maximum(-sinks["allowance"], self._forced_in[self.senders :] + surplus)
        hubs["most"] = self._forced_in.sum() - sinks["allowance"].sum()
        # One more than could be needed, so that an arc that carries it all still sets a price.
        needed = surplus - sinks["target"]
        sinks["room"], hubs["room"] = needed + (needed > 0), hubs["most"] + 1


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Arrays come back from a pickle writeable, which is another type and would compile again."""
    return frozen(array.view())
