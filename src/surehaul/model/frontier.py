"""The result of a run: its plans, cheapest first, and what is claimed of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar, overload

from surehaul.base.text import counted
from surehaul.model.plan import BarePlan
from surehaul.model.problem import Problem
from surehaul.model.question import Claim
from surehaul.model.risk import Risk

_Plan = TypeVar("_Plan", bound=BarePlan, covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class BareFrontier(Sequence[_Plan]):
    problem: Problem
    risk: Risk
    plans: tuple[_Plan, ...]
    claim: Claim

    @property
    def complete(self) -> bool:
        """False when a time limit or Ctrl-C ended the run early."""
        return self.claim.stopped is None

    @overload
    def __getitem__(self, index: int) -> _Plan: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[_Plan, ...]: ...
    def __getitem__(self, index: int | slice) -> _Plan | tuple[_Plan, ...]:
        return self.plans[index]

    def __len__(self) -> int:
        return len(self.plans)

    def __repr__(self) -> str:
        return f"<Frontier: {counted(len(self), 'plan')}{'' if self.complete else ', incomplete'}>"


AnyFrontier = BareFrontier[BarePlan]
