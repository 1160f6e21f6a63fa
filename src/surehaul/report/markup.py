"""Fills the templates, and keeps users' text as text."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from surehaul.base.text import counted, money_text, printable, quantity_text, satisfaction_text
from surehaul.model.problem import size_text
from surehaul.results.rows import evenly_spaced
from surehaul.wording import answers, chances, decision, standing


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("surehaul.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(
        money=money_text,
        quantity=quantity_text,
        satisfaction=satisfaction_text,
        printable=printable,
    )
    environment.globals.update(
        answers=answers, chances=chances, decision=decision, standing=standing
    )
    environment.globals.update(counted=counted, evenly_spaced=evenly_spaced, size_text=size_text)
    return environment
