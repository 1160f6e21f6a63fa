"""The INPUT argument, and the options that say how it becomes a problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.cli.common.options import TableOptions, number_option, option, share_option
from surehaul.cli.common.progress import ProgressMeter
from surehaul.cli.common.terminal import note
from surehaul.describing.keys import is_description
from surehaul.writing.atomic import check_outputs

if TYPE_CHECKING:
    from surehaul.describing.description import Description, Loaded
    from surehaul.model.problem import Problem

_TABLES = ("routes", "supply", "demand", "hubs")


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

    routes: Annotated[
        list[str] | None,
        option(
            "WHERE", "The routes: a file, a sheet or cells such as 'Plan!A2:E6'. One for each leg."
        ),
    ] = None
    supply: Annotated[list[str] | None, option("WHERE", "The supplies, likewise.")] = None
    demand: Annotated[list[str] | None, option("WHERE", "The demands, likewise.")] = None
    hubs: Annotated[list[str] | None, option("WHERE", "The hubs, likewise.")] = None
    no_hubs: Annotated[
        bool,
        Option("--no-hubs", help="Take no site for a hub: a name in both tables is two sites."),
    ] = False
    ranges: Annotated[
        list[str] | None,
        option(
            "NAME=WHERE", "Another column's cells, such as sd='Plan!A9:E13'. Repeatable.", "--range"
        ),
    ] = None
    per_distance: Annotated[
        float | None, number_option("RATE", "Costs are distances times this rate.")
    ] = None
    only: Annotated[
        str | None,
        option("COLUMN=VALUE", "Take just the rows with this value, such as product=Gravel."),
    ] = None
    using: Annotated[
        Path | None, option("FILE.toml", "Read and solve INPUT as this saved description says.")
    ] = None
    scenario: Annotated[
        str | None, option("NAME", "Make the changes of this scenario of the description.")
    ] = None

    def describe(self, path: Path | None) -> "Description":
        """How to read this input: as saved, if it is or has a description, and then as typed."""
        from surehaul.describing.description import Description
        from surehaul.model.limits import LIMITS

        saved = Description(path)
        if self.using and is_description(path):
            raise InputError(f"{path} is a description already, so --using cannot apply")
        if home := (path if is_description(path) else self.using):
            from surehaul.describing.toml_file import read_description

            saved = read_description(home)
            saved = replace(saved, input=path or saved.input) if self.using else saved
        limits = {name: getattr(self, name) for name in LIMITS}
        typed = self.read_arguments() | limits
        return saved.overridden({name: value for name, value in typed.items() if value != []})

    def read_arguments(self) -> dict[str, Any]:
        """The keywords of `surehaul.read` that were typed."""
        if self.no_hubs and self.hubs:
            raise InputError("--hubs and --no-hubs contradict each other")
        names: tuple[str, ...] = ("sheet", "encoding", "decimal", "cv", "preference_scale", "unit")
        names += ("per_distance", "only")
        given = {name: getattr(self, name) for name in names}
        given |= {name: _one_or_all(getattr(self, name)) for name in _TABLES}
        ranges = _pairs("--range", self.ranges, "WHERE, such as sd='Plan!A9:E13'")
        given["ranges"] = {name: _one_or_all(places) for name, places in ranges.items()} or None
        given |= {"hubs": False} if self.no_hubs else {}
        typed = {name: value for name, value in given.items() if value is not None}
        return typed | {"columns": self._columns()}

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

    def _columns(self) -> dict[str, str] | None:
        columns = _pairs("--column", self.column, "HEADING, such as mean=Rate")
        for name in (name for name, headings in columns.items() if len(set(headings)) > 1):
            raise InputError(f"--column gives two headings for {name}")
        return {name: headings[0] for name, headings in columns.items()} or None


def _pairs(flag: str, typed: list[str] | None, form: str) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for pair in typed or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not (name and value):
            raise InputError(f"{flag} takes NAME={form}, not {pair!r}")
        pairs.setdefault(name, []).append(value)
    return pairs


def _one_or_all(typed: list[str] | None) -> str | list[str] | None:
    return typed[0] if typed and len(typed) == 1 else typed or None


@dataclass(frozen=True, kw_only=True)
class Source(ReadingOptions):
    """The INPUT argument, with all that says how to read it."""

    # A list, because only that kind of argument may be left out ahead of a required one.
    input: Annotated[
        list[Path] | None,
        Argument(
            metavar="INPUT",
            help="A folder of tables, a workbook, a CSV, JSON or DIMACS file, or a surehaul.toml.",
        ),
    ] = None

    @cached_property
    def description(self) -> "Description":
        if self.input and len(self.input) > 1:
            raise InputError(
                f"expected one INPUT, not {len(self.input)}: {', '.join(map(str, self.input))}. "
                "Name separate tables with --routes, --supply and --demand"
            )
        if not (self.input or self.using or self.routes or self.supply or self.demand):
            raise InputError("no INPUT was given. `surehaul example network` writes one to try")
        return self.describe(self.input[0] if self.input else None)

    @property
    def path(self) -> Path | None:
        return self.description.input

    def problem_options(self) -> dict[str, Any]:
        """Those given that a result records."""
        from surehaul.stored.options import problem_options

        return problem_options({**self.description.reading, "scenario": self.scenario})

    def check_outputs(self, outputs: Iterable[Path], *other_inputs: Path) -> None:
        """Refuse, before solving, outputs that are unwritable or would replace an input."""
        outputs = list(outputs)
        check_outputs(outputs, other_inputs)
        if outputs:
            # In a folder, an earlier result may be replaced, but no table, even one left unread.
            files = list(self.loaded.files)
            if self.path is not None and self.path.is_dir():
                files += [file for file in self.path.iterdir() if file.stem.lower() in _TABLES]
            check_outputs(outputs, files)

    def adopting(self, recorded: Mapping[str, Any]) -> tuple["Source", dict[str, Any]]:
        """This source with each recorded option that was not given, and those options."""
        from surehaul.stored.options import applied_words

        given = self.problem_options()
        adopted = {name: value for name, value in recorded.items() if name not in given}
        if adopted:
            note(applied_words(adopted), "yellow")
        return replace(self, **adopted) if adopted else self, adopted

    def read(self) -> "Problem":
        """The problem, with what was understood of it told on standard error."""
        problem = self.loaded.scenario(self.scenario)
        for line in problem.notes:
            note(line, "yellow" if line.startswith("Caution: ") else "dim")
        if self.scenario is None and (names := list(self.description.scenarios)):
            note(f"No scenario applies. --scenario NAME takes {name_list(names)}; `batch` all.")
        return problem

    @cached_property
    def loaded(self) -> "Loaded":
        with ProgressMeter() as meter:
            return self.description.load(
                lambda count, done: meter.update(f"Period {count:,}", done)
            )
