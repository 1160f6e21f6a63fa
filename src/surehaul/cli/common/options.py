"""Groups of options that several commands share, each declared once.

A command takes a group as one parameter, and `as_command` spreads it into flags:

    def explain(source: Source, risk: RiskOptions, out: Annotated[Path, typer.Option()]) -> None:
        source.check_outputs([out])
        problem = source.read()
        ... risk.settings() ...

An option that a command declares itself wins over a group's of the same name.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, is_dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from surehaul.base.errors import InputError
from surehaul.cli.common.exits import reporting_errors
from surehaul.cli.common.terminal import note
from surehaul.cli.common.values import (
    parse_confidence,
    parse_levels,
    parse_number,
    parse_preference,
    parse_share,
)
from surehaul.writing.atomic import check_outputs

if TYPE_CHECKING:
    from surehaul.model.problem import Problem
    from surehaul.model.risk import Risk

_TABLES = ("routes", "supply", "demand")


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
class ReadingOptions(TableOptions):
    """How tables become a problem."""

    column: Annotated[
        list[str] | None,
        option("NAME=HEADING", "Which column is which, such as mean='Rate 2025'. Repeatable."),
    ] = None
    cv: Annotated[float | None, share_option("Take missing sds as this share of the mean.")] = None
    preference_scale: Annotated[
        float | None, option("TOP", "Preferences are ratings out of TOP, such as 5.")
    ] = None
    unit: Annotated[float | None, number_option("SIZE", "Ship whole lots of this size.")] = None
    allow_shortage: Annotated[
        float | None, share_option("Let every demand fall short by up to this, such as 30%.")
    ] = None
    allow_overtime: Annotated[
        float | None, share_option("Let every supply stretch by up to this, such as 10%.")
    ] = None
    keep_open: Annotated[
        list[str] | None, option("SITE", "Open this site whatever it costs. Repeatable.")
    ] = None
    close: Annotated[
        list[str] | None, option("SITE", "Ship nothing from this origin or hub. Repeatable.")
    ] = None
    most_open: Annotated[int | None, option("COUNT", "Open at most so many sites.")] = None

    def read_arguments(self) -> dict[str, Any]:
        """The keywords of `surehaul.read`."""
        names = ("sheet", "encoding", "decimal", "cv", "preference_scale", "unit")
        return {"columns": self._columns(), **{name: getattr(self, name) for name in names}}

    def problem_options(self) -> dict[str, float]:
        """Those given that a result records."""
        from surehaul.stored.options import problem_options

        return problem_options(vars(self))

    def check_preference(self, least: float | None) -> None:
        """Over 1, it may be meant as a rating or as a percentage."""
        if least is None or least <= 1:
            return
        from surehaul.base.lots import exact

        top, typed = self.preference_scale, f"{least:.15g}"
        advice = f"for a percentage, write {typed}%, and divide a rating by the top mark"
        if top is not None and least <= top < float("inf"):
            share = float(exact(least) / exact(top))
            advice = f"for a rating of {typed} out of {top:g}, write {share!r}"
        raise InputError(f"--min-preference is between 0 and 1, not {typed}: {advice}")

    def with_allowances(self, problem: "Problem") -> "Problem":
        choices = {"keep_open": self.keep_open, "closed": self.close, "most_open": self.most_open}
        if choices := {name: given for name, given in choices.items() if given not in (None, [])}:
            problem = problem.replacing(**choices, notes=problem.notes)
        if self.allow_shortage is None and self.allow_overtime is None:
            return problem
        return problem.allowing(shortage=self.allow_shortage, overtime=self.allow_overtime)

    def _columns(self) -> dict[str, str] | None:
        columns: dict[str, str] = {}
        for pair in self.column or ():
            name, _, heading = (part.strip() for part in pair.partition("="))
            if not (name and heading):
                raise InputError(f"--column takes NAME=HEADING, such as mean=Rate, not {pair!r}")
            if columns.setdefault(name, heading) != heading:
                raise InputError(f"--column gives two headings for {name}")
        return columns or None


@dataclass(frozen=True, kw_only=True)
class Source(ReadingOptions):
    """The INPUT argument, with all that says how to read it."""

    # A list, because only that kind of argument may be left out ahead of a required one.
    input: Annotated[
        list[Path] | None,
        Argument(metavar="INPUT", help="A folder of tables, a workbook, a CSV or a JSON file."),
    ] = None
    routes: Annotated[Path | None, option("FILE", "The routes table, if apart.")] = None
    supply: Annotated[Path | None, option("FILE", "The supply table, if apart.")] = None
    demand: Annotated[Path | None, option("FILE", "The demand table, if apart.")] = None

    @property
    def path(self) -> Path | None:
        if self.input and len(self.input) > 1:
            raise InputError(
                f"expected one INPUT, not {len(self.input)}: {', '.join(map(str, self.input))}. "
                "Name separate tables with --routes, --supply and --demand"
            )
        if not (self.input or self.routes or self.supply or self.demand):
            raise InputError("no INPUT was given. `surehaul example network` writes one to try")
        return self.input[0] if self.input else None

    def check_outputs(self, outputs: Iterable[Path], *other_inputs: Path) -> None:
        """Refuse, before solving, outputs that are unwritable or would replace an input."""
        outputs = list(outputs)
        check_outputs(outputs, other_inputs)
        if outputs:
            # In a folder, an earlier result may be replaced, but no table, even one left unread.
            files = list(self._reading[1])
            if self.path is not None and self.path.is_dir():
                files += [file for file in self.path.iterdir() if file.stem.lower() in _TABLES]
            check_outputs(outputs, files)

    def adopting(self, recorded: Mapping[str, Any]) -> tuple["Source", dict[str, float]]:
        """This source with each recorded option that was not given, and those options."""
        from surehaul.stored.options import applied_words

        adopted = {name: value for name, value in recorded.items() if getattr(self, name) is None}
        if adopted:
            note(applied_words(adopted), "yellow")
        return replace(self, **adopted), adopted

    def read(self) -> "Problem":
        """The problem, with what was understood of it told on standard error."""
        problem = self.with_allowances(self._reading[0])
        for line in problem.notes:
            note(line)
        return problem

    @cached_property
    def _reading(self) -> tuple["Problem", tuple[Path, ...]]:
        from surehaul.model.loading import read_with_files

        tables = {name: getattr(self, name) for name in _TABLES}
        return read_with_files(self.path, **tables, **self.read_arguments())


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


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """`function` as Typer needs it: groups spread into flags, and errors made exit codes."""
    parameters = inspect.signature(function, eval_str=True).parameters
    groups = {
        name: inspect.signature(parameter.annotation).parameters
        for name, parameter in parameters.items()
        if is_dataclass(parameter.annotation) and callable(parameter.annotation)
    }
    own = [name for name in parameters if name not in groups]
    flat = [
        field.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in parameters.items()
        for field in (groups[name].values() if name in groups else [parameter])
        if name in own or field.name not in own
    ]
    # Arguments keep their order. How files are read matters least, so the help lists it last.
    flat.sort(key=lambda field: field.name != "input" and _is_about_reading(field.name, own))

    def command(**values: Any) -> None:
        arguments = {name: values.pop(name) for name in own}
        with reporting_errors():
            for name, fields in groups.items():
                given = {field: values[field] for field in fields if field in values}
                arguments[name] = parameters[name].annotation(**given)
            function(**arguments)

    command.__name__, command.__doc__ = function.__name__, function.__doc__
    command.__annotations__ = {field.name: field.annotation for field in flat}
    command.__dict__["__signature__"] = inspect.Signature(flat)
    return command


def _is_about_reading(name: str, own: list[str]) -> bool:
    return name in Source.__dataclass_fields__ and name not in own
