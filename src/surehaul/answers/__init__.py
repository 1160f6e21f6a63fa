"""Answers to the questions that a planner asks of a plan or a frontier.

Those that solve again compare like with like: no less preference or satisfaction than the plan's.
"""

from surehaul.answers.comparison import changes, held_back_by, steps
from surehaul.answers.confidence import budget_by_confidence, risk_saving
from surehaul.answers.exposure import chance_if_correlated, risk_by_route
from surehaul.answers.opening import site_switches
from surehaul.answers.worth import site_worth

__all__ = [
    "budget_by_confidence",
    "chance_if_correlated",
    "changes",
    "held_back_by",
    "risk_by_route",
    "risk_saving",
    "site_switches",
    "site_worth",
    "steps",
]
