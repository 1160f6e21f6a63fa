"""A frontier as callers get it."""

from typing import Any

from surehaul.base.text import counted, money_text, name_list, satisfaction_text
from surehaul.display.figures import Point, step_figure
from surehaul.display.frames import data_frame
from surehaul.display.notebook import MOST_ROWS, table_html
from surehaul.model.frontier import BareFrontier
from surehaul.model.ladders import ladders, searched_level, staircases
from surehaul.model.question import Claim, Question
from surehaul.results.plan import Plan
from surehaul.results.rows import evenly_spaced, plan_columns, run_settings, step_columns
from surehaul.wording.chances import budget_cautions
from surehaul.wording.decision import NEXT_STEP, decision, step_cost_text
from surehaul.wording.sites import candidates
from surehaul.wording.standing import stop_text


class Frontier(BareFrontier[Plan]):
    @classmethod
    def of(cls, result: "Plan | Frontier") -> "Frontier":
        """A frontier as it is, or a plan as a result of its own."""
        if isinstance(result, Frontier):
            return result
        claim = result.claim or Claim(
            Question("solve", result.preference, result.satisfaction), (result.exact_satisfaction,)
        )
        return cls(result.problem, result.risk, (result,), claim)

    def to_frame(self, library: str = "pandas") -> Any:
        """One row for each plan, as a "pandas", "polars" or "pyarrow" table."""
        settings = {name: [value] * len(self) for name, value in run_settings(self).items()}
        types = {"plan": int, "status": str, "risk": str, "complete": bool}
        types |= {"open_sites": str, "shipments": int, "untidy_shipments": int}
        return data_frame(plan_columns(self) | settings, library, types)

    def plot(self) -> Any:
        """Budget against preference, as a Plotly figure."""
        points = [
            Point(plan.preference, plan.budget, number, plan.satisfaction)
            for number, plan in enumerate(self, 1)
        ]
        lines = [
            (float(searched_level(self, self[ladder[0]])), [points[index] for index in climb])
            for ladder, climb in zip(ladders(self), staircases(self), strict=True)
        ]
        return step_figure(lines, stop_text(self), legend=not self.problem.site_limits.rigid)

    def _repr_html_(self) -> str:
        shown, steps = evenly_spaced(range(len(self)), MOST_ROWS), step_columns(self)["cost"]
        columns = {
            "plan": [str(index + 1) for index in shown],
            "preference": [f"{self[index].preference:g}" for index in shown],
            "satisfaction": [satisfaction_text(self[index].satisfaction) for index in shown],
            "budget": [money_text(self[index].budget) for index in shown],
            "expected cost": [money_text(self[index].mean) for index in shown],
            NEXT_STEP: [step_cost_text(steps[index]) for index in shown],
            "status": [self[index].status for index in shown],
        }
        if self.problem.site_limits.rigid:
            del columns["satisfaction"]
        if candidates(self.problem):
            columns["fixed costs"] = [money_text(self[index].costs.fixed) for index in shown]
            columns["open"] = [name_list(self[index].open_sites) for index in shown]
        headline, paragraphs = decision(self)
        rest = f"{MOST_ROWS} of {counted(len(self), 'plan')}, evenly spaced."
        footer = f"{rest} to_frame() gives them all." if len(self) > MOST_ROWS else ""
        sentences = [*paragraphs, *budget_cautions(self.problem, self.risk), stop_text(self)]
        return table_html(f"{headline}.", sentences, columns, footer)
