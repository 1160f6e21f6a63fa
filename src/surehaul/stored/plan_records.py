"""A plan as JSON, and back. Reading believes its figures, and checks only their form."""

from fractions import Fraction
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.base.lots import MOST_LOTS, amounts, exact, in_lots
from surehaul.model.flows import NO_LINKS, net_lots, usual_links
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.results.rows import shipment_records
from surehaul.stored.fields import Document, Field
from surehaul.stored.names import ANY_MODE, NO_ROUTE, SEVERAL_ROUTES, Names

_LINKS = ("passed", "stock_sent", "kept", "stock_used")  # the rows of a plan's `links`


def plan_record(plan: Plan) -> Document:
    return {
        "status": plan.status,
        "gap": float(plan.gap),
        "preference": float(plan.preference),
        "satisfaction": plan.satisfaction,
        "exact_satisfaction": str(plan.exact_satisfaction),
        "budget": float(plan.budget),
        "mean": float(plan.mean),
        "sd": float(plan.sd),
        **derived_fields(plan),
        **({"hubs": _hub_records(plan)} if plan.problem.hubs else {}),
        "shipments": shipment_records(plan),
    }


def derived_fields(plan: Plan) -> Document:
    """What follows from the plan's lots: the parts of its mean, its sites, and who is strained."""
    problem = plan.problem
    fields: Document = {}
    if problem.has_site_costs:
        fields |= {f"{part}_cost": cost for part, cost in plan.costs._asdict().items()}
    if problem.graph.gates.names:
        fields["open_sites"] = plan.open_sites
    fields |= {"short": [], "stretched": []}
    for use in () if problem.site_limits.rigid else plan.site_use:
        if use.strain > 0:
            key, target = ("stretched", "supply") if use.role == "origin" else ("short", "demand")
            figures = {target: use.target, "quantity": use.quantity, "by": use.strain}
            fields[key].append({use.role: use.site, **figures, "satisfaction": use.satisfaction})
    return fields


def _hub_records(plan: Plan) -> list[Document]:
    used = np.flatnonzero(plan.links.any(axis=0))
    columns = [amounts(row, plan.problem.unit) for row in plan.links[:, used]]
    hubs = [plan.problem.hubs[hub] for hub in used.tolist()]
    return [
        dict(zip(("hub", *_LINKS), row, strict=True)) for row in zip(hubs, *columns, strict=True)
    ]


def read_plan(field: Field, risk: Risk, names: Names) -> Plan:
    problem = names.problem
    routes, lots = _shipments(field["shipments"], names)
    links = _links(field, routes, lots, names) if problem.hubs else NO_LINKS
    if "exact_satisfaction" in field:
        satisfaction = field["exact_satisfaction"].fraction()
    else:
        sent = net_lots(problem, routes, lots, links)
        satisfaction = max(problem.site_limits.satisfaction(sent), Fraction(0))
    return Plan(
        problem,
        risk,
        routes,
        lots.astype(np.uint64),
        mean=field["mean"].number(),
        sd=field["sd"].number(),
        budget=field["budget"].number(),
        preference=field["preference"].number(0, 1),
        exact_satisfaction=satisfaction,
        gap=field["gap"].number(0, 1),
        prices=np.empty(0),  # a document holds prices only in its certificate
        links=links,
    )


def _shipments(field: Field, names: Names) -> tuple[Indexes, Ints]:
    rows, unit = field.as_list(), names.problem.unit
    try:
        origins = [names.origins[row["origin"]] for row in rows]
        destinations = [names.destinations[row["destination"]] for row in rows]
        stated = [row["quantity"] for row in rows]
        if not set(map(type, stated)) <= {int, float}:
            raise TypeError
        quantities = np.array(stated, np.float64)
    except (KeyError, TypeError, IndexError, OverflowError):
        # Slower, but names the fault.
        origins = [row["origin"].site(names.origins) for row in field.items()]
        destinations = [row["destination"].site(names.destinations) for row in field.items()]
        quantities = np.array([row["quantity"].number() for row in field.items()])

    routes = names.routes(origins, destinations, _modes(field, names))
    used = np.flatnonzero(quantities != 0)  # a row of 0 ships nothing, wherever it is
    routes, quantities = routes[used], quantities[used]
    order = np.argsort(routes, kind="stable")
    repeated = np.zeros(len(routes), bool)
    repeated[order[1:]] = routes[order[1:]] == routes[order[:-1]]
    lots, whole = _in_lots(quantities, unit)
    for bad, cause in (
        (routes == NO_ROUTE, "is on a route that the input does not have"),
        (routes == SEVERAL_ROUTES, "needs a 'mode', since several routes join its sites"),
        (repeated, "repeats a route"),
        (~(lots > 0), "has no positive quantity"),
        (lots > MOST_LOTS, "is more than any origin can supply"),
        (~whole, f"is not a whole number of lots of {unit:g}"),
    ):
        if bad.any():
            field.items()[used[bad.argmax()]].refuse(cause)
    return routes[order].astype(np.int32), lots[order].astype(np.int64)


def _modes(field: Field, names: Names) -> Ints:
    modes = np.full(len(field.value), ANY_MODE)
    for at, row in enumerate(field.value if names.modes else ()):
        if (mode := row.get("mode")) is not None:
            if not isinstance(mode, str) or mode not in names.modes:
                field.items()[at]["mode"].expected("a mode of the input")
            modes[at] = names.modes[mode]
    return modes


def _links(field: Field, routes: Indexes, lots: Ints, names: Names) -> Ints:
    problem = names.problem
    if "hubs" not in field:
        level = exact(field.get("satisfaction", 1).number(0, 1))
        if "exact_satisfaction" in field:
            level = field["exact_satisfaction"].fraction()
        usual: Ints = usual_links(problem, routes, lots, problem.site_limits.allowances(level))
        return usual
    records = field["hubs"].items()
    hubs = [record["hub"].site(names.hubs) for record in records]
    if len(set(hubs)) < len(hubs):
        field["hubs"].refuse("repeats a hub")
    stated = np.array([[record[key].number() for record in records] for key in _LINKS])
    carried, whole = _in_lots(stated, problem.unit)
    for kind, at in np.argwhere(~whole | (carried < 0) | (carried > MOST_LOTS))[:1]:
        records[at][_LINKS[kind]].expected(f"a whole number of lots of {problem.unit:g}")
    links = np.zeros((len(_LINKS), len(problem.hubs)), np.int64)
    links[:, hubs] = carried
    return links


def _in_lots(quantities: Floats, unit: float) -> tuple[Floats, Any]:
    with np.errstate(all="ignore"):
        return in_lots(quantities, unit)
