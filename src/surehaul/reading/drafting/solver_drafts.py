"""The description of a workbook whose Solver model says what its cells are."""

from dataclasses import replace

from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.draft import add_named_sites
from surehaul.reading.drafting.extras import add_extras
from surehaul.reading.drafting.sites import SiteSearch
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.solver_models.model import SolverModel
from surehaul.reading.tables.leftovers import Area
from surehaul.reading.tables.vocabulary import SPREADS


def draft_from_model(survey: Survey, description: Description, model: SolverModel) -> None:
    """Only risk and preferences are looked for beside it. A named table replaces its own."""
    sheets = {sheet.label: sheet for sheet in survey.sheets}
    areas: dict[Sheet, list[Area]] = {}
    for grid, (top, left), (bottom, right) in (r for each in model.ranges.values() for r in each):
        area = slice(top, bottom + 1), range(left, right + 1)
        areas.setdefault(sheets.get(grid.label, grid), []).append(area)
    description.modelled = [Part(sheet, own) for sheet, own in areas.items()]
    description.notes[:0] = model.notes
    home = replace(description.modelled[0], areas=[])
    for role, table in model.tables.items():
        if role not in survey.given:
            description.add(role, replace(home, table=table))
    add_named_sites(SiteSearch(survey, description))
    add_extras(survey, description, (*SPREADS, "preference"))
