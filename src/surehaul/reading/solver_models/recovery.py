"""The steps from a sheet's Solver model to its tables."""

import math
from collections.abc import Mapping

from surehaul.base.errors import InputError
from surehaul.base.text import money_text, name_list, printable
from surehaul.reading.solver_models import balances, naming, rewriting, site_figures
from surehaul.reading.solver_models.direction import orient
from surehaul.reading.solver_models.formulas.evaluation import Evaluator
from surehaul.reading.solver_models.formulas.references import areas_of
from surehaul.reading.solver_models.hidden_names import read_program
from surehaul.reading.solver_models.labels import Labels
from surehaul.reading.solver_models.model import SolverModel
from surehaul.reading.solver_models.model_tables import TableMaker
from surehaul.reading.solver_models.network import Network, Site
from surehaul.reading.solver_models.openings import take_gates
from surehaul.reading.solver_models.program import Program, Variable
from surehaul.reading.solver_models.sites import find_sites
from surehaul.reading.tables.headings import Vocabulary


def recover(cells: Evaluator, sheet: str, words: Mapping[str, Vocabulary]) -> SolverModel:
    program = read_program(cells, sheet)
    workings = {*cells.workings, *program.figures}
    rewriting.round_bounds(program.variables)
    labels = Labels(program)
    openings = take_gates(program)
    rewriting.drop_closed_routes(program)
    rewriting.shares_as_quantities(program)
    rewriting.as_plain_sums(program)
    rewriting.penalties_as_routes(program)
    rewriting.fold_site_variables(program, labels)
    network = _network(program, labels, words["routes"])
    balances.settle_limits(program, network)
    site_figures.limit_hubs(program, network)
    loose = balances.keep_equalities(program, network)
    site_figures.split_costs(program, network, labels, loose)
    naming.make_names_distinct(network, sheet)
    # A misspelt name drops out of a SUMIF, and Solver too then finds goods without limit there.
    if unseen := [site.name for site in network.sites if _is_unconstrained(site)]:
        program.notes.append(f"Check {name_list(unseen, 4)}, which no constraint is about.")
    naming.name_modes(network, labels, sheet)
    choices = site_figures.choices_of(program, network, openings)
    checked = _check_saved_plan(program, network)

    maker = TableMaker(program, network, labels)
    routes = _in_order(network)
    tables = {"routes": maker.routes([r for r in routes if r.on_sheet], words["routes"])}
    tables |= {role: maker.sites(role, words[role]) for role in ("supply", "demand", "hubs")}
    free = maker.routes([route for route in routes if not route.on_sheet], words["routes"])
    maker.spots["shipments"].update(cells.unknowns.keys() - maker.spots["open"])
    maker.spots["constraints"] = {row.spot for row in program.rows} - cells.unknowns.keys()
    maker.spots["objective"] = {program.objective}
    maker.spots["workings"] = workings.difference(*maker.spots.values())
    ranges = {
        role: [(cells.book.grids[a.sheet], a[1:3], a[3:]) for a in areas_of(spots)]
        for role, spots in maker.spots.items()
        if spots
    }
    changing = ", ".join(area.text(sheet) for area in areas_of(cells.unknowns)[:6])
    note = (
        f"Followed the Solver model of sheet {sheet}, which minimises "
        f"{program.objective.text(sheet)} by changing {changing}.{checked}"
    )
    return SolverModel(tables, free, choices, ranges, list(map(printable, [note, *program.notes])))


def _network(program: Program, labels: Labels, words: Vocabulary) -> Network:
    labels.index(program.variables)
    groups, left_over = find_sites(program, labels)
    sites = sorted((site for group in groups for site in group), key=lambda site: site.row.spot)
    naming.name_sites(sites, labels, words)
    for group in groups:
        orient(group, labels)
    network = Network(sites, program.variables)
    for site in sites:
        for route, sign in site.row.weights.items():
            network.join(route, site, sign)
    naming.add_missing_ends(network, labels, words)
    balances.absorb_totals(program, network, left_over)
    if not network.routes:
        raise InputError(
            f"{program.cells.place(program.objective)}: no constraint of the Solver model that "
            "minimises this cell asks for anything to be shipped"
        )
    return network


def _is_unconstrained(site: Site) -> bool:
    return site.made_up and any(route.on_sheet for route in site.row.weights)


def _in_order(network: Network) -> list[Variable]:
    """As listed, but a matrix goes origin by origin, whichever way it lies."""
    columns = {route.spot[::2] for route in network.routes if route.on_sheet}
    place = {site: at for at, site in enumerate(network.sites)}
    return sorted(network.routes, key=lambda r: place[network.tail[r]] * (len(columns) > 1))


def _check_saved_plan(program: Program, network: Network) -> str:
    """Prices the plan on the sheet as it was read. Returns what to say if the two agree."""
    costs = [program.constant, program.set_aside]
    costs += [route.cost * route.saved for route in network.routes]
    for site in network.sites:
        costs.append(site.gate.cost * site.gate.saved if site.gate else 0.0)
        costs += [rate * route.saved for rate, routes in site.charges for route in routes]
    cost, saved = math.fsum(costs), program.cells.saved(program.objective)
    if program.constant:
        program.notes.append(
            f"Check the objective: it also holds a constant {money_text(program.constant)}, "
            "which no plan can change and the budget leaves out."
        )
    if not isinstance(saved, int | float):
        return ""
    if abs(cost - saved) > 1e-6 * max(sum(map(abs, costs)), 1e-3):
        raise InputError(
            f"{program.cells.place(program.objective)}: the objective shows {money_text(saved)}, "
            f"but the plan on the sheet costs {money_text(cost)} as the Solver model was read. "
            "If the sheet is out of date, calculate it and save it again"
        )
    solved = any(route.saved for route in network.routes)
    return f" Its saved plan costs {money_text(cost)}, as the sheet says." if solved else ""
