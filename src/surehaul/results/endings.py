"""How a run ends without a whole result: no plan exists, or it was stopped."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from surehaul.results.frontier import Frontier


class Infeasible(Exception):
    """No plan exists: some destinations need more than can reach them.

    `origins` are all those that could help, `need` and `reach` the two totals, and
    `least_shortage` the least share of every demand that, given up, leaves a plan (None if none
    does). `result` is the empty frontier, with its certificate if one was asked for. `hubs` and
    `routes` name those whose limits choke the network.
    """

    def __init__(
        self,
        explanation: str,
        destinations: tuple[str, ...] = (),
        origins: tuple[str, ...] = (),
        need: float = 0.0,
        reach: float = 0.0,
        least_shortage: float | None = None,
        result: "Frontier | None" = None,
        hubs: tuple[str, ...] = (),
        routes: tuple[str, ...] = (),
    ) -> None:
        super().__init__(explanation)
        self.explanation = explanation
        self.destinations = destinations
        self.origins = origins
        self.need = need
        self.reach = reach
        self.least_shortage = least_shortage
        self.result = result
        self.hubs = hubs
        self.routes = routes


class NoPlanYet(TimeoutError):
    """The time limit came before the first plan. That says nothing of whether one exists."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the plans found until then."""

    def __init__(self, result: "Frontier") -> None:
        super().__init__("interrupted")
        self.result = result
