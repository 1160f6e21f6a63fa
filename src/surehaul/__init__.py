"""Proven shipment plans when freight costs are uncertain and some routes are preferred."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from surehaul.answers.evaluation import evaluate as evaluate
    from surehaul.batching import batch as batch
    from surehaul.files.problems.reading import read as read
    from surehaul.history.backtesting import backtest as backtest
    from surehaul.history.estimation import estimate as estimate
    from surehaul.model.errors import Infeasible as Infeasible
    from surehaul.model.errors import InputError as InputError
    from surehaul.model.errors import Interrupted as Interrupted
    from surehaul.model.errors import NoPlanYet as NoPlanYet
    from surehaul.model.frontier import Frontier as Frontier
    from surehaul.model.plan import Plan as Plan
    from surehaul.model.problem import Problem as Problem
    from surehaul.output import write as write
    from surehaul.solver.api import frontier as frontier
    from surehaul.solver.api import solve as solve
    from surehaul.verification import verify as verify

# Names load on first use, so that `surehaul --help` imports neither NumPy nor Numba.
_HOMES = {
    "Frontier": "model.frontier",
    "Infeasible": "model.errors",
    "InputError": "model.errors",
    "Interrupted": "model.errors",
    "NoPlanYet": "model.errors",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "backtest": "history.backtesting",
    "batch": "batching",
    "estimate": "history.estimation",
    "evaluate": "answers.evaluation",
    "frontier": "solver.api",
    "read": "files.problems.reading",
    "solve": "solver.api",
    "verify": "verification",
    "write": "output",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("answers", "paper"):
        return import_module(f"surehaul.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'surehaul' has no attribute {name!r}")
    return getattr(import_module(f"surehaul.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
