"""Which gates reach which destinations. It guides the search for a first plan under `most_open`.

Where routes are few, that is a problem of covering, on which bounds for costs say little.
"""

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.model.gates import OPEN, UNDECIDED, States
from surehaul.solver.warm_flow import WarmFlow


class Reach:
    def __init__(self, flow: WarmFlow) -> None:
        graph = flow.problem.graph
        gates, self._nodes = len(graph.gates.node), graph.nodes
        row = np.full(graph.nodes, gates)
        row[graph.gates.node] = np.arange(gates)
        is_open = (graph.preference >= flow.min_preference) & (graph.preference > 0)
        reaches = np.zeros((gates + 1, graph.nodes), bool)
        reaches[row[graph.tail[is_open]], graph.head[is_open]] = True
        needs = -graph.node_allowances(flow.allowances)
        # Those that only gates can serve.
        self._destinations = np.flatnonzero((needs > 0) & ~reaches[gates])
        self._needs, self._reaches = needs[self._destinations], reaches[:gates, self._destinations]

    def advice(self, states: States) -> tuple[Floats, int] | None:
        """Prices on the destinations that no open gate reaches, and the gate to decide next.

        The gate is the farthest reaching of those that could serve the hardest one to reach.
        """
        unserved = np.flatnonzero(~self._reaches[states == OPEN].any(axis=0))
        if not len(unserved):
            return None
        reaches = self._reaches[:, unserved] & (states == UNDECIDED)[:, None]
        ways = reaches.sum(axis=0)
        worth = (ways == 0) if not ways.all() else (ways.min() / ways) ** 2
        prices = np.zeros(self._nodes)
        prices[self._destinations[unserved]] = worth / self._needs[unserved]
        return prices, int((reaches @ worth * reaches[:, ways.argmin()]).argmax())
