"""Proven shipment plans when freight costs are uncertain and some routes are preferred."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from surehaul.answers.evaluation import evaluate as evaluate
    from surehaul.base.errors import InputError as InputError
    from surehaul.batching import batch as batch
    from surehaul.describing.api import read as read
    from surehaul.history.backtesting import backtest as backtest
    from surehaul.history.estimation import estimate as estimate
    from surehaul.model.problem import Problem as Problem
    from surehaul.proof.api import verify as verify
    from surehaul.results.endings import Infeasible as Infeasible
    from surehaul.results.endings import Interrupted as Interrupted
    from surehaul.results.endings import NoPlanYet as NoPlanYet
    from surehaul.results.frontier import Frontier as Frontier
    from surehaul.results.plan import Plan as Plan
    from surehaul.solver.api import frontier as frontier
    from surehaul.solver.api import solve as solve
    from surehaul.writing.api import write as write

# Names load on first use, so that `surehaul --help` imports neither NumPy nor Numba.
_HOMES = {
    "Frontier": "results.frontier",
    "Infeasible": "results.endings",
    "InputError": "base.errors",
    "Interrupted": "results.endings",
    "NoPlanYet": "results.endings",
    "Plan": "results.plan",
    "Problem": "model.problem",
    "backtest": "history.backtesting",
    "batch": "batching",
    "estimate": "history.estimation",
    "evaluate": "answers.evaluation",
    "frontier": "solver.api",
    "read": "describing.api",
    "solve": "solver.api",
    "verify": "proof.api",
    "write": "writing.api",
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
