import re

import pytest

from surehaul import read
from tests.reading.inputs import ROUTES, changed, refusal, save, save_folder, with_column


def folder(path, mean="mean", sd="sd", supply="supply", demand="demand", cells=(4, 1)):
    routes = [["origin", "destination", mean, sd], ["A", "X", *cells]]
    supply, demand = [["origin", supply], ["A", 30]], [["destination", demand], ["X", 20]]
    return save_folder(path, routes=routes, supply=supply, demand=demand)


@pytest.mark.parametrize(
    "headings",
    [
        {"mean": "Rate (EUR/100 kg)", "supply": "supply (kg)", "demand": "demand (kg)"},
        {"mean": "Rate per 100kg"},
        {"mean": "Rate per 50 kg"},
        {"mean": "Cost per 1,000 units"},
        {"mean": "Rate per cwt", "supply": "supply (lb)"},
        {"demand": "demand ('000s)"},
        {"supply": "supply (thousands)", "demand": "demand (units)"},
        {"supply": "supply per week", "demand": "demand per month"},
        {"mean": "Cost ($000)", "sd": "sd ($)"},
        {"cells": ("$4", "€1")},
        {"mean": "Cost (GBP)", "cells": (4, "$1")},
    ],
)
def test_a_clash_is_refused_with_the_option_that_overrides(tmp_path, headings):
    message = refusal(folder(tmp_path, **headings))
    name, heading = re.search(r'is in another .* --column (\w+)="(.*)"', message).groups()
    problem = read(tmp_path, columns={name: heading})
    assert (problem.mean[0], problem.sd[0], problem.supply[0], problem.demand[0]) == (4, 1, 30, 20)


@pytest.mark.parametrize(
    "headings",
    [
        {"mean": "Cost per 1000", "supply": "supply (000s)", "demand": "demand (thousands)"},
        {"mean": "Rate per 40 ft container", "demand": "Demand (2000)"},
        {"mean": "Cost ($000)"},
        {"mean": "Rate (USD/t)", "supply": "Supply (t/week)", "cells": ("$4", "$1")},
    ],
)
def test_units_that_agree(tmp_path, headings):
    assert read(folder(tmp_path, **headings)).mean.tolist() == [4]


def test_the_title_of_a_tableau_is_its_heading(tmp_path):
    rows = [["Rate per 100 kg", "X", "Supply"], ["A", 4, 30], ["Demand", 20]]
    path = save(tmp_path / "a.csv", only=rows)
    assert "hundreds against ones" in refusal(path)
    assert read(path, columns={"mean": "Rate per 100 kg"}).mean.tolist() == [4]


def test_a_currency_column(tmp_path):
    routes = with_column(ROUTES, "Currency", "USD", "usd", "$", "", "USD")
    assert len(read(save_folder(tmp_path, routes=routes)).mean) == 5
    save_folder(tmp_path, routes=changed(routes, 4, 5, "JPY"))
    assert '(cell F5): "JPY" is another currency than "$"' in refusal(tmp_path)
    assert len(read(tmp_path, columns={"currency": "-"}).mean) == 5
