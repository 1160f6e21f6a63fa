"""Says where a history does not fit the model, and what to do about it."""

from surehaul.history.forecast import AVERAGE
from surehaul.history.network import Network
from surehaul.history.rates import PeriodRates
from surehaul.history.residuals import Measured, Shape


def cautions(network: Network, rates: PeriodRates, shape: Shape | None) -> list[str]:
    """`rates` are those that the network was learnt from."""
    said = []
    dated = network.history.period is not None
    if not dated:
        said.append(
            "With no --date, sd is the spread between single shipments. That usually overstates "
            "the spread between planning periods, and gives no correlation."
        )
    if rates.periods_by_route.max() < 2:
        advice = " Try a shorter --period." if dated else ""
        said.append(
            f"No route has two observations, so every sd is 0 for lack of evidence.{advice}"
        )
    elif shape is None:
        said.append("No route has enough varying rates to check whether they are normal.")
    if dated and network.forecast.correlation is None:
        said.append("Too few routes vary over the same periods to estimate their correlation.")
    return said + (_about_shape(shape, network) if shape else [])


def _about_shape(shape: Shape, network: Network) -> list[str]:
    said, period = [], network.history.period
    if shape.far_from_normal:
        said.append(
            f"Rates are far from normal (skewness {shape.skewness.value:.1f}, excess kurtosis "
            f"{shape.excess_kurtosis.value:.1f}; both are 0 if normal). A normal budget may hold "
            f"less often than it says: {'use the risk table' if period else 'consider --risk any'}."
        )
    if period and shape.persistence.clearly_over(0.3):
        advice = f"The forecast is for the next {period} only, so estimate again each {period}."
        if network.forecast.method == AVERAGE:
            advice = "Old periods may mislead an average, so consider --window."
        said.append(
            f"Rates drift: each is correlated at {shape.persistence.value:.2f} with the one "
            f"before. {advice}"
        )
    if Measured(-shape.size_effect.value, shape.size_effect.error).clearly_over(0.2):
        said.append(
            f"Rates fall as quantities rise (correlation {shape.size_effect.value:.2f}). The "
            "means suit the quantities of the past, not much smaller or larger ones."
        )
    return said
