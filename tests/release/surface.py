"""Everything that a program can rely on, as one line for each fact.

`promised.txt` is this module's output under the released code, and only ever gains lines.
"""

import csv
import inspect
import json
import sys
from pathlib import Path

import openpyxl
import typer
from typer.testing import CliRunner

import surehaul
from surehaul import answers, paper
from surehaul.cli.app import build_app

HISTORY = ["--quantity", "quantity", "--rate", "rate", "--date", "date"]


def surface(stored):
    """Writes scratch files in the current folder."""
    return {*_functions(), *_objects(stored), *_flags(), *_outputs(stored), *_exit_codes(stored)}


def run(*words):
    return CliRunner().invoke(build_app(), list(map(str, words)), catch_exceptions=False)


def _functions():
    for module in (surehaul, answers, paper):
        for name in module.__all__:
            thing, place = getattr(module, name), f"{module.__name__}.{name}"
            yield f"name {place}"
            yield from _parameters(place, thing)
            if inspect.isclass(thing):
                yield from (f"base {place} {base.__name__}" for base in _built_in_bases(thing))
                for member, method in inspect.getmembers(thing, inspect.isroutine):
                    if not member.startswith("_") and "surehaul" in str(inspect.getmodule(method)):
                        yield from _parameters(f"{place}.{member}", method)


def _built_in_bases(kind):
    return [base for base in kind.__mro__ if base.__module__ in ("builtins", "collections.abc")]


def _parameters(place, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception with no constructor of its own
        return
    for position, parameter in enumerate(parameters):
        yield f"keyword {place} {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"position {place} {position} {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"optional {place} {parameter.name}"


def _objects(stored):
    problem = surehaul.read(stored / "problem.json")
    plans = surehaul.frontier(problem, certificate=True)
    plan = plans[0]
    columns = {"quantity": "quantity", "rate": "rate", "date": "date"}
    estimate = surehaul.estimate(stored / "history.csv", **columns)
    backtest = surehaul.backtest(stored / "history.csv", **columns)
    evaluation = surehaul.evaluate(problem, plan, draws=100)
    things = {
        "problem": problem,
        "frontier": plans,
        "plan": plan,
        "risk": plan.risk,
        "shipment": plan.shipments[0],
        "site use": plan.site_use[0],
        "verdict": surehaul.verify(problem, plans),
        "infeasible": surehaul.Infeasible("why"),
        "estimate": estimate,
        "route estimate": estimate.routes[0],
        "backtest": backtest,
        "coverage": backtest.settings[0],
        "trial": backtest.trials[0],
        "evaluation": evaluation,
        "scenario": evaluation.simulation[0],
        "step": answers.steps(plans)[0],
        "change": answers.changes(plan, plans[-1])[0],
        "route risk": answers.risk_by_route(plan)[0],
        "correlated chance": answers.chance_if_correlated(plan)[0],
        "confidence budget": answers.budget_by_confidence(plan)[0],
        "risk saving": answers.risk_saving(plan),
        "site worth": answers.site_worth(plan)[0],
    }
    for label, thing in things.items():
        names = [name for name in dir(thing) if name[0] != "_" and name != "add_note"]
        yield from (f"attribute {label}: {name}" for name in names)
        if isinstance(thing, tuple):  # programs unpack it
            yield f"tuple {label}: {' '.join(thing._fields)}"
        if hasattr(thing, "to_frame"):
            yield from (f"frame {label}: {name}" for name in thing.to_frame().columns)


def _flags():
    for name, command in typer.main.get_command(build_app()).commands.items():
        for parameter in command.params:
            yield from (f"flag {name} {flag}" for flag in parameter.opts if flag[0] == "-")


def _outputs(stored):
    problem, history = stored / "problem.json", stored / "history.csv"
    for label, words in {
        "frontier": ["frontier", problem, "--certificate", "--allow-overtime", "10%"],
        "solve": ["solve", problem, "--certificate"],
        "explain": ["explain", problem, "--budget", "9000"],
        "evaluate": ["evaluate", problem, stored / "result.csv", "--draws", "100"],
        "estimate": ["estimate", history, *HISTORY],
        "backtest": ["backtest", history, *HISTORY],
    }.items():
        yield from _fields(f"json {label} ", json.loads(run(*words, "--json").stdout))
        if label not in ("explain", "evaluate"):
            run(*words, "--out", f"{label}.csv", "--out", f"{label}.xlsx")
            yield from _headings(label, Path(f"{label}.csv"))
            for sheet in openpyxl.load_workbook(f"{label}.xlsx"):
                rows = sheet.iter_rows(values_only=True)
                heads = (row for row in rows if all(isinstance(cell, str) for cell in row[:3]))
                yield from (f"sheet {label} {sheet.title}: {cell}" for cell in next(heads, ()))
    run("batch", problem, "--out", "batch", "--workers", 1)
    yield from _headings("batch", Path("batch/summary.csv"))


def _fields(place, value):
    if isinstance(value, list):
        for item in value:
            yield from _fields(place, item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{place}.{key}"
            yield from _fields(f"{place}.{key}", item)


def _headings(label, path):
    with path.open(encoding="utf-8-sig") as file:
        return [f"csv {label} {heading}" for heading in next(csv.reader(file))]


def _exit_codes(stored):
    problem = stored / "problem.json"
    for label, words in {
        "done": ["solve", problem],
        "rejected": ["verify", problem, stored / "result.json", "--confidence", "0.6"],
        "bad input": ["solve", "absent.csv"],
        "infeasible": ["solve", problem, "--min-preference", "1"],
        "time limit": ["frontier", problem, "--time-limit", "0"],
    }.items():
        yield f"exit {label}: {run(*words).exit_code}"


if __name__ == "__main__":
    print(*sorted(surface(Path(sys.argv[1]))), sep="\n")
