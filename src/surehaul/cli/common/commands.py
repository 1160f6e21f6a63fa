"""Turns a function that takes groups of options into a command."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from surehaul.cli.common.exits import reporting_errors
from surehaul.cli.common.options import option
from surehaul.cli.common.saved import save, saved_values
from surehaul.cli.common.source import Source

_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_CONTEXT = inspect.Parameter("context", _KEYWORD, annotation=typer.Context)
_SAVE = inspect.Parameter(
    "save",
    _KEYWORD,
    default=None,
    annotation=Annotated[
        Path | None,
        option("FILE.toml", "Save the input's path and these options, to use as INPUT."),
    ],
)


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """`function` as Typer needs it: groups spread into flags, and errors made exit codes.

    An option that was not typed takes its value from the description, if there is one.
    """
    parameters = inspect.signature(function, eval_str=True).parameters
    groups = {
        name: inspect.signature(parameter.annotation).parameters
        for name, parameter in parameters.items()
        if is_dataclass(parameter.annotation) and callable(parameter.annotation)
    }
    own = [name for name in parameters if name not in groups]
    flat = [
        field.replace(kind=_KEYWORD)
        for name, parameter in parameters.items()
        for field in (groups[name].values() if name in groups else [parameter])
        if name in own or field.name not in own
    ]
    # Arguments keep their order. How files are read matters least, so the help lists it last.
    flat.sort(key=lambda field: field.name != "input" and _is_about_reading(field.name, own))
    flat += [_SAVE] if {"input", "history"} & {field.name for field in flat} else []

    def command(context: typer.Context, save_as: Path | None, values: dict[str, Any]) -> None:
        sources = {name: context.get_parameter_source(name) for name in values}
        stated = {name for name, source in sources.items() if source and source.name != "DEFAULT"}
        saved = saved_values(function.__name__, values, stated)
        values |= saved
        arguments = {name: values[name] for name in own}
        for name, fields in groups.items():
            given = {
                field: values[field] for field in fields if field in values and field not in own
            }
            arguments[name] = parameters[name].annotation(**given)
        if save_as:
            source = next((each for each in arguments.values() if isinstance(each, Source)), None)
            save(
                save_as,
                source,
                {name: values[name] for name in values if name in {*stated, *saved}},
            )
        function(**arguments)

    def reported(context: typer.Context, save: Path | None = None, **values: Any) -> None:
        with reporting_errors():
            command(context, save, values)

    reported.__name__, reported.__doc__ = function.__name__, function.__doc__
    reported.__annotations__ = {field.name: field.annotation for field in [_CONTEXT, *flat]}
    reported.__dict__["__signature__"] = inspect.Signature([_CONTEXT, *flat])
    return reported


def _is_about_reading(name: str, own: list[str]) -> bool:
    return name in Source.__dataclass_fields__ and name not in own
