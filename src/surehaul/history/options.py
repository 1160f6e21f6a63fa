"""The options of `estimate` and `backtest`, declared once for the library and the command.

An option's annotation holds what the help calls its value, and what the help says of it.
"""

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_Options = TypeVar("_Options")
_Result = TypeVar("_Result")
Text = str | None
FORECASTS = ("best", "average")


@dataclass(frozen=True)
class HistoryOptions:
    history: Any
    _: KW_ONLY
    origin: Annotated[Text, "COLUMN", "Where each shipment started."] = None
    destination: Annotated[Text, "COLUMN", "Where it went."] = None
    lane: Annotated[Text, "COLUMN", "Or else both at once, as in A -> B."] = None
    mode: Annotated[Text, "COLUMN", "Its mode, carrier or service: each is a route."] = None
    quantity: Annotated[Text, "COLUMN", "How much it carried. Optional with a rate."] = None
    total_cost: Annotated[Text, "COLUMN", "What the whole shipment cost."] = None
    rate: Annotated[Text, "COLUMN", "Or else, its cost for one unit."] = None
    date: Annotated[Text, "COLUMN", "When it was delivered."] = None
    period: Annotated[
        Text, "LENGTH", "What one plan covers: day, week, month (default), quarter or year."
    ] = None
    date_order: Annotated[
        Text, "ORDER", "How to read 01/02/25: dmy, mdy or ymd. my reads Jan 26 as a month."
    ] = None
    keep_free: Annotated[bool, "", "Take a cost of 0 as free, and not as unknown."] = False
    forecast: Annotated[
        str, "HOW", "best (the way with the best record so far), or average (of the whole past)."
    ] = "best"
    window: Annotated[int | None, "COUNT", "Learn from only the last so many periods."] = None
    min_periods: Annotated[int, "COUNT", "Keep only routes used in so many periods."] = 1
    supply: Annotated[Any, "FILE", "One period's supply. By default, derived from the past."] = None
    demand: Annotated[Any, "FILE", "One period's demand, likewise."] = None
    headroom: Annotated[
        float, "FACTOR", "Derived supply is this many times what an origin used to send."
    ] = 2.0
    allow_shortage: Annotated[
        float | None, "SHARE", "Let every demand fall short by up to this, such as 30%."
    ] = None
    sheet: Text = None
    encoding: Text = None
    decimal: Text = None
    on_progress: Callable[[int, float], None] | None = None
    on_compile: Callable[[], None] | None = None


@dataclass(frozen=True, kw_only=True)
class EstimateOptions(HistoryOptions):
    due_date: Annotated[Text, "COLUMN", "Preference is the share delivered by this date."] = None
    on_time: Annotated[Text, "COLUMN", "Or the share with a yes here."] = None
    rating: Annotated[Text, "COLUMN", "Or the mean of these ratings."] = None
    preference_scale: Annotated[float | None, "TOP", "The top rating, such as 5."] = None


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(HistoryOptions):
    confidence: Annotated[float, "LEVEL", "How often budgets should hold."] = 0.95
    risk: Annotated[Text, "MEASURE", "Try only history, normal, any or cvar."] = None
    correlation: Annotated[
        float | None, "SHARE", "Try only this, instead of 0 and the estimated one."
    ] = None
    missing: Annotated[
        str, "HOW", "A route with no rate in a period: omit it, or use its mean or last rate."
    ] = "omit"
    warm_up: Annotated[
        int | None, "COUNT", "Periods to learn from before the first plan. Usually 8."
    ] = None


def taking(
    options: Callable[_P, _Options],
) -> Callable[[Callable[[_Options], _Result]], Callable[_P, _Result]]:
    """Makes a function of one `options` object take that object's fields as its arguments."""

    def decorate(function: Callable[[_Options], _Result]) -> Callable[_P, _Result]:
        def spread(*arguments: _P.args, **keywords: _P.kwargs) -> _Result:
            return function(options(*arguments, **keywords))

        fields = [
            field.replace(annotation=getattr(field.annotation, "__origin__", field.annotation))
            if hasattr(field.annotation, "__metadata__")
            else field
            for field in inspect.signature(options).parameters.values()
        ]
        for name in ("__module__", "__name__", "__qualname__", "__doc__"):
            setattr(spread, name, getattr(function, name))
        spread.__dict__["__signature__"] = inspect.signature(function).replace(parameters=fields)
        return spread

    return decorate
