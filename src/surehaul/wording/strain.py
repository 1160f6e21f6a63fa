"""Who is short or stretched in a plan."""

from surehaul.base.text import counted, name_list, quantity_text, satisfaction_text
from surehaul.model.plan import BarePlan, SiteUse


def strained_sites(plan: BarePlan) -> list[SiteUse]:
    """The sites that are short or stretched, the worst first."""
    if plan.exact_satisfaction == 1:
        return []
    strained = [use for use in plan.site_use if use.strain > 0]
    return sorted(strained, key=lambda use: -use.strain)


def total_strain(strained: list[SiteUse], role: str) -> float:
    """Over the origins or the destinations, without the noise that adding decimals leaves."""
    return round(sum((use.strain for use in strained if use.role == role), 0.0), 9)


def strain_words(plan: BarePlan, most: int = 8) -> str:
    """Such as 'Short: Lyon by 4 and Turin by 2. Stretched: Metz by 3.' Empty if none is."""
    strained = strained_sites(plan)
    sentences = []
    for role, label in (("destination", "Short"), ("origin", "Stretched")):
        sites = [f"{u.site} by {quantity_text(u.strain)}" for u in strained if u.role == role]
        if sites:
            sentences.append(f"{label}: {name_list(sites, most)}.")
    return " ".join(sentences)


def strain_summary(plan: BarePlan) -> str:
    strained = strained_sites(plan)
    sentences = [f"The worst-served site has satisfaction {satisfaction_text(plan.satisfaction)}."]
    for role, what in (("destination", "Deliveries fall short"), ("origin", "Supply stretches")):
        if count := sum(use.role == role for use in strained):
            total = quantity_text(total_strain(strained, role))
            sentences.append(f"{what} by {total} in all, at {counted(count, role)}.")
    return " ".join(sentences) if strained else ""
