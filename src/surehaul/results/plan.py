"""A plan as callers get it."""

from typing import Any

from surehaul.base.text import counted, money_text, satisfaction_text
from surehaul.display.frames import data_frame
from surehaul.display.notebook import MOST_ROWS, table_html
from surehaul.model.plan import BarePlan
from surehaul.results.rows import shipment_table
from surehaul.wording.chances import budget_cautions, promise
from surehaul.wording.sites import site_sentences
from surehaul.wording.standing import proof_text
from surehaul.wording.strain import strain_words
from surehaul.wording.tidiness import tidy_words


class Plan(BarePlan):
    def to_frame(self, library: str = "pandas") -> Any:
        """One row for each shipment, as a "pandas", "polars" or "pyarrow" table."""
        table = shipment_table(self.problem, self.routes, self.lots)
        columns = {column.name: column.values for column in table}
        types: dict[str, type] = {column.name: str for column in table if column.kind == "name"}
        if self.problem.unit.is_integer() and max(columns["quantity"], default=0) < 2**63:
            return data_frame(columns, library, types | {"quantity": int})
        return data_frame(columns | {"quantity": self.quantities.tolist()}, library, types)

    def _repr_html_(self) -> str:
        rows = (-self.quantities).argsort(kind="stable")[:MOST_ROWS].tolist()
        table = shipment_table(self.problem, self.routes, self.lots)
        columns = {each.brief: each.texts(rows) for each in table if each.brief}
        columns["share of risk"] = [f"{share:.1%}" for share in self.risk_shares[rows]]
        figures = f"Expected cost {money_text(self.mean)}, preference {self.preference:g}"
        if not self.problem.site_limits.rigid:
            figures += f", satisfaction {satisfaction_text(self.satisfaction)}"
        sentences = [f"{figures}. {proof_text(self)}.", promise(self)]
        sentences += [*budget_cautions(self.problem, self.risk), *site_sentences(self)]
        sentences += [strain_words(self), tidy_words(self)]
        rest = f"The largest {MOST_ROWS} of {counted(len(self.routes), 'shipment')}."
        footer = f"{rest} to_frame() gives them all." if len(self.routes) > MOST_ROWS else ""
        return table_html(f"Plan: budget {money_text(self.budget)}.", sentences, columns, footer)
