"""Says where a history does not fit the model, and what to do about it."""

from surehaul.history.network import Network
from surehaul.history.residuals import Measured, Shape


def cautions(network: Network, shape: Shape | None) -> list[str]:
    return [*_about_evidence(network, shape), *(_about_shape(shape, network) if shape else ())]


def _about_evidence(network: Network, shape: Shape | None) -> list[str]:
    said = []
    dated = network.history.period is not None
    if not dated:
        said.append(
            "With no --date, sd is the spread between single shipments. That usually overstates "
            "the spread between planning periods, and gives no correlation."
        )
    if network.rates.periods_by_route.max() < 2:
        advice = " Try a shorter --period." if dated else ""
        said.append(
            f"No route has two observations, so every sd is 0 for lack of evidence.{advice}"
        )
    elif shape is None:
        said.append("No route has enough varying rates to check whether they are normal.")
    if dated and network.forecast.correlation is None:
        said.append("Too few routes vary over the same periods to estimate their correlation.")
    return said


def _about_shape(shape: Shape, network: Network) -> list[str]:
    said = []
    if shape.far_from_normal:
        said.append(
            f"Rates are far from normal (skewness {shape.skewness.value:.1f}, excess kurtosis "
            f"{shape.excess_kurtosis.value:.1f}; both are 0 if normal). A normal budget may hold "
            "less often than it says: consider --risk any, and check with `surehaul backtest`."
        )
    if network.history.period and shape.persistence.clearly_over(0.3):
        said.append(
            f"Rates drift: each is correlated at {shape.persistence.value:.2f} with the one "
            "before. Old periods may mislead, so consider --window."
        )
    if Measured(-shape.size_effect.value, shape.size_effect.error).clearly_over(0.2):
        said.append(
            f"Rates fall as quantities rise (correlation {shape.size_effect.value:.2f}). The "
            "means suit the quantities of the past, not much smaller or larger ones."
        )
    return said
