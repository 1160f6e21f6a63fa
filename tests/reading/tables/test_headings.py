import pytest

from surehaul import read
from tests.reading.inputs import (
    DEMAND,
    ROUTES,
    SUPPLY,
    changed,
    is_network,
    notes,
    refusal,
    save_folder,
    with_column,
)


def headed(folder, routes, supply, demand):
    return save_folder(
        folder,
        routes=[routes.split(","), *ROUTES[1:]],
        supply=[supply.split(","), *SUPPLY[1:]],
        demand=[demand.split(","), *DEMAND[1:]],
    )


@pytest.mark.parametrize(
    "headings",
    [
        ("FROM,To,Unit  Cost,Std,Pref", "Plant,Available", "Customer,Required"),
        ("source,customer,rate,sigma,preference", "Source,Capacity", "to,Quantity"),
        ("Origin Name,dest,Cost ($/t),Std. Dev.,Rating", "Site,Stock [t]", "City,Demand:"),
        ("Plant,Warehouse,Cost per pallet,σ,preference", "Plant,Qty", "Warehouse,Qty"),
        ("Warehouse,Store,unit_cost_usd,cost_sd,preference", "Warehouse,Qty", "Store,Orders"),
    ],
)
def test_usual_headings(tmp_path, headings):
    assert is_network(read(headed(tmp_path, *headings)))


def test_any_other_heading_can_be_mapped(tmp_path):
    headed(tmp_path, "Werk,Kunde,2025 Tarif,sd,preference", "Standort,Menge", "Kunde,Menge")
    message = refusal(tmp_path)
    assert 'no origin column among the headings ("Werk", "Kunde", "2025 Tarif"' in message
    assert "--column mean=HEADING" in message
    columns = {"origin": "werk", "supply.origin": "Standort", "destination": "Kunde"}
    columns |= {"mean": "2025 Tarif", "supply": "Menge", "demand": "Menge"}
    problem = read(tmp_path, columns=columns)
    assert is_network(problem)
    assert '"2025 Tarif" as mean' in notes(problem)


def test_two_candidate_columns_need_a_choice(tmp_path):
    routes = with_column(changed(ROUTES, 0, 2, "Cost (USD)"), "Cost (EUR)", 1, 2, 3, 4, 5)
    message = refusal(save_folder(tmp_path, routes=routes))
    assert '"Cost (USD)" (cell C1) and "Cost (EUR)" (cell F1) could each be mean' in message
    assert "--column mean=HEADING" in message
    assert is_network(read(tmp_path, columns={"mean": "cost (usd)"}))
    assert read(tmp_path, columns={"mean": "Cost (EUR)"}).mean.tolist() == [1, 2, 3, 4, 5]


def test_the_standard_name_outranks_an_alias(tmp_path):
    problem = read(save_folder(tmp_path, routes=with_column(ROUTES, "Rate", 1, 2, 3, 4, 5)))
    assert is_network(problem)
    assert 'Ignored the columns "Rate"' in notes(problem)


def test_a_repeated_heading(tmp_path):
    save_folder(tmp_path, routes=with_column(ROUTES, "sd", 1, 2, 3, 4, 5))
    assert "could each be sd. Rename or delete one" in refusal(tmp_path)


def test_a_column_can_be_left_out(tmp_path):
    save_folder(tmp_path, routes=with_column(ROUTES, "Cap", 1, 2, 3, 4, 5))
    assert read(tmp_path).capacity.tolist() == [1, 2, 3, 4, 5]
    assert is_network(read(tmp_path, columns={"capacity": "-"}))


@pytest.mark.parametrize("heading", ["sd (%)", "SD %", "std in %"])
def test_an_sd_in_percent_is_not_taken_for_money(tmp_path, heading):
    message = refusal(save_folder(tmp_path, routes=changed(ROUTES, 0, 3, heading)))
    assert heading in message
    assert "cv" in message


def test_statistics_of_a_cost_are_not_limits(tmp_path):
    routes = with_column(with_column(ROUTES, "min", 1, 2, 3, 4, 5), "max", 6, 7, 8, 9, 10)
    assert is_network(read(save_folder(tmp_path, routes=routes)))


def test_a_rate_for_distance_is_not_a_cost(tmp_path):
    save_folder(tmp_path, routes=changed(ROUTES, 0, 2, "Rate per km"))
    assert '"Rate per km" is not the cost of the whole route' in refusal(tmp_path)
    assert is_network(read(tmp_path, columns={"mean": "Rate per km"}))


def test_quantities_in_different_units(tmp_path):
    headed(tmp_path, ",".join(ROUTES[0]), "origin,Supply (t)", "destination,Demand (kg)")
    assert '"Demand (kg)" is in another unit than "Supply (t)"' in refusal(tmp_path)
    headed(tmp_path, ",".join(ROUTES[0]), "origin,Supply (tonnes)", "destination,demand_t")
    assert is_network(read(tmp_path))
