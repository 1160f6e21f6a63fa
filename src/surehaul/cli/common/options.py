"""Groups of options that several commands share, each declared once.

A command takes a group as one parameter, and `cli.common.commands` spreads it into flags:

    def explain(source: Source, risk: RiskOptions, out: Annotated[Path, typer.Option()]) -> None:
        source.check_outputs([out])
        problem = source.read()
        ... risk.settings() ...

An option that a command declares itself wins over a group's of the same name.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from surehaul.cli.common.values import (
    parse_confidence,
    parse_levels,
    parse_number,
    parse_preference,
    parse_share,
)

if TYPE_CHECKING:
    from surehaul.model.problem import Problem
    from surehaul.model.risk import Risk


def option(metavar: str, text: str, *names: str, **settings: Any) -> Any:
    """An option that takes a value, shown in the help as `metavar`."""
    return Option(*names, metavar=metavar, help=text, **settings)


def share_option(text: str, *names: str) -> Any:
    """An option that takes 0.3 or 30%."""
    return option("SHARE", text, *names, parser=parse_share)


def preference_option(text: str) -> Any:
    """A share, which the command passes to `ReadingOptions.check_preference`."""
    return option("SHARE", text, parser=parse_preference)


def number_option(metavar: str, text: str) -> Any:
    """An option that takes 1000 or 1,000."""
    return option(metavar, text, parser=parse_number)


Json = Annotated[bool, Option("--json", help="Print JSON instead of a table.")]
Everything = Annotated[bool, Option("--all", help="Show every row of a long table.")]
Levels = Annotated[
    str,
    option("COUNT", "In a shortage, how many levels to search, or 'all'.", parser=parse_levels),
]


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How the cells of any one table are read."""

    sheet: Annotated[str | None, option("NAME", "Read only this sheet of a workbook.")] = None
    encoding: Annotated[str | None, option("NAME", "Text encoding, such as cp1250.")] = None
    decimal: Annotated[str | None, option("MARK", "Decimal mark, '.' or ','.")] = None


@dataclass(frozen=True, kw_only=True)
class RiskOptions:
    confidence: Annotated[
        float,
        option(
            "LEVEL", "How often the budget must hold: 0.95, 95 or 95%.", parser=parse_confidence
        ),
    ] = 0.95
    risk: Annotated[
        str | None,
        option(
            "MEASURE",
            "history (the default after `estimate`); normal (the default otherwise); any (safe "
            "for any distribution); or cvar (mean of the worst outcomes).",
        ),
    ] = None
    correlation: Annotated[
        float | None, share_option("How far all rates move together, 0 to 1.")
    ] = None

    def settings(self, problem: "Problem | None" = None) -> "Risk":
        from surehaul.model.risk import settle_risk

        learnt = problem.learnt if problem else None
        return settle_risk(learnt, self.confidence, self.risk, self.correlation)


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """What every run of the solver takes."""

    certificate: Annotated[
        bool, Option("--certificate", help="Add to the JSON a proof that `verify` can check.")
    ] = False
    time_limit: Annotated[
        float | None, number_option("SECONDS", "Stop solving then, and keep what was found.")
    ] = None
