"""The result of a run: its plans, cheapest first, and what is claimed of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

from surehaul.base.text import counted
from surehaul.model.plan import Plan
from surehaul.model.problem import Problem
from surehaul.model.question import Claim, Question
from surehaul.model.risk import Risk


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Sequence[Plan]):
    problem: Problem
    risk: Risk
    plans: tuple[Plan, ...]
    claim: Claim

    @classmethod
    def of(cls, result: "Plan | Frontier") -> "Frontier":
        """A frontier as it is, or a plan as a result of its own."""
        if isinstance(result, Frontier):
            return result
        claim = result.claim or Claim(
            Question("solve", result.preference, result.satisfaction), (result.exact_satisfaction,)
        )
        return cls(result.problem, result.risk, (result,), claim)

    @property
    def complete(self) -> bool:
        """False when a time limit or Ctrl-C ended the run early."""
        return self.claim.stopped is None

    @overload
    def __getitem__(self, index: int) -> Plan: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Plan, ...]: ...
    def __getitem__(self, index: int | slice) -> Plan | tuple[Plan, ...]:
        return self.plans[index]

    def __len__(self) -> int:
        return len(self.plans)

    def to_frame(self, library: str = "pandas") -> Any:
        """One row for each plan, as a "pandas", "polars" or "pyarrow" table."""
        from surehaul.results.frames import frontier_frame

        return frontier_frame(self, library)

    def plot(self) -> Any:
        """Budget against preference, as a Plotly figure."""
        from surehaul.report.notebook import frontier_figure

        return frontier_figure(self)

    def _repr_html_(self) -> str:
        from surehaul.report.notebook import frontier_html

        return frontier_html(self)

    def __repr__(self) -> str:
        return f"<Frontier: {counted(len(self), 'plan')}{'' if self.complete else ', incomplete'}>"
