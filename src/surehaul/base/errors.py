"""What can go wrong: bad input, a problem with no plan, and a run that was stopped."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from surehaul.model.frontier import Frontier

MOST_FAULTS_SHOWN = 20


class InputError(ValueError):
    """The input is malformed. The message names the place and the cause."""

    # Set by `listing`: the faults that the message shows, and how many it leaves out.
    _shown: Sequence[str] = ()
    _hidden = 0

    @classmethod
    def listing(cls, faults: Sequence[str], total: int | None = None) -> "InputError":
        """One error for many faults. `total` counts them all, if `faults` holds just the first."""
        total = len(faults) if total is None else total
        if total == 1:
            return cls(faults[0])
        shown = faults[:MOST_FAULTS_SHOWN]
        lines = [f"{total:,} faults in the input:", *(f"  {fault}" for fault in shown)]
        if total > len(shown):
            lines.append(f"  and {total - len(shown):,} more")
        error = cls("\n".join(lines))
        error._shown, error._hidden = shown, total - len(shown)
        return error

    @classmethod
    def joining(cls, *errors: "InputError") -> "InputError":
        """One listing of the faults of all these errors."""
        faults = [fault for error in errors for fault in error._shown or [str(error)]]
        return cls.listing(faults, len(faults) + sum(error._hidden for error in errors))


class Infeasible(Exception):
    """No plan exists: some destinations need more than can reach them.

    `origins` are all those that could help, `need` and `reach` the two totals, and
    `least_shortage` the least share of every demand that, given up, leaves a plan (None if none
    does). `result` is the empty frontier, with its certificate if one was asked for.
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
    ) -> None:
        super().__init__(explanation)
        self.explanation = explanation
        self.destinations = destinations
        self.origins = origins
        self.need = need
        self.reach = reach
        self.least_shortage = least_shortage
        self.result = result


class NoPlanYet(TimeoutError):
    """The time limit came before the first plan. That says nothing of whether one exists."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the plans found until then."""

    def __init__(self, result: "Frontier") -> None:
        super().__init__("interrupted")
        self.result = result
