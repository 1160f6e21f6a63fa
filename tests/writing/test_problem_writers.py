import numpy as np
import openpyxl
import pytest

import surehaul
from surehaul.model.learnt import Learnt
from surehaul.stored.fingerprint import fingerprint
from surehaul.writing import workbook_writer
from surehaul.writing.examples import example_problem
from tests.network_oracle import tiny_network
from tests.networks import AWKWARD_NAMES, LADDER, SHORT, named, problem, relayed

TARGETS = ["network", "network.xlsx", "network.json"]
NAMES = [*AWKWARD_NAMES, "'=1", "NA", "1.50", "St. John's", "a;b", "2024-01-02"]


def random_problem(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 6, 2)
    origin, destination = np.divmod(rng.permutation(m * n)[: rng.integers(1, m * n + 1)], n)
    count, lots = len(origin), rng.choice([1, 10, 1000])

    def sometimes(values):
        blanks = np.where(rng.random(len(values)) < 0.5, np.nan, 0)
        return (values.T + blanks).T if rng.random() < 0.6 else None

    supply, demand = rng.integers(0, 5000, m), rng.integers(0, 5000, n)
    return surehaul.Problem(
        origins=rng.choice(NAMES, m, replace=False),
        destinations=rng.choice(NAMES, n, replace=False),
        supply=supply / lots,
        demand=demand / lots,
        route_origin=origin,
        route_destination=destination,
        mean=rng.random(count) * 10.0 ** rng.integers(-9, 33),
        sd=rng.random(count) * rng.integers(0, 2, count),
        preference=1 - rng.random(count),
        capacity=sometimes(rng.integers(50, 100, count) / lots),
        minimum=sometimes(rng.integers(0, 50, count) / lots),
        max_supply=sometimes((supply + 7) / lots),
        min_demand=sometimes(demand // 2 / lots),
        origin_coordinates=rng.uniform(-90, 90, (m, 2)) if seed % 2 else None,
        destination_coordinates=rng.uniform(-90, 90, (n, 2)) if seed % 2 else None,
    )


def assert_same(read, written):
    for name, value in vars(written).items():
        if name not in ("notes", "route_lots", "site_limits", "graph", "has_site_costs"):
            np.testing.assert_array_equal(getattr(read, name), value, err_msg=name)


@pytest.mark.filterwarnings("ignore:Kept")
@pytest.mark.parametrize("target", TARGETS)
def test_written_problems_read_back_unchanged(tmp_path, target):
    for written in [*map(random_problem, range(30)), named(NAMES), problem(SHORT)]:
        surehaul.write(written, tmp_path / target)
        assert_same(surehaul.read(tmp_path / target), written)


@pytest.mark.filterwarnings("ignore:Kept")
@pytest.mark.parametrize("target", TARGETS)
def test_networks_read_back_as_the_same_problem(tmp_path, target):
    for seed in range(30):
        data = tiny_network(seed, shortage=seed % 2, fixed_costs=seed % 3 == 0)
        written = surehaul.Problem(**data | {"modes": ["", "=rail"] if seed % 4 else ["a", "b"]})
        surehaul.write(written, tmp_path / target)
        read = surehaul.read(tmp_path / target)
        assert (fingerprint(read), read.origins) == (fingerprint(written), written.origins), seed
    surehaul.write(example_problem(hubs=True), tmp_path / target)
    assert_same(surehaul.read(tmp_path / target), example_problem(hubs=True))


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(("stock", "need"), [(0, 0), (4, 0), (0, 1), (4, 1)])
@pytest.mark.parametrize("hubs", [[], ["Dock"]])
def test_a_name_in_both_tables_does_not_become_a_hub(tmp_path, target, stock, need, hubs):
    routes = [("Mill", "Ely", 1), ("Ely", "Shop", 1), ("Mill", "Shop", 5)]
    written = relayed(routes, {"Mill": 9, "Ely": stock}, {"Shop": 3, "Ely": need}, hubs)
    if hubs and not (stock or need) and target != "network.json":
        with pytest.raises(surehaul.InputError, match="Ely would read back as a hub"):
            surehaul.write(written, tmp_path / target)
    else:
        surehaul.write(written, tmp_path / target)
        assert_same(surehaul.read(tmp_path / target), written)


@pytest.mark.filterwarnings("ignore:Kept")
@pytest.mark.parametrize("target", TARGETS)
def test_a_risk_table_is_carried_and_does_not_outlive_its_problem(tmp_path, target):
    learnt = Learnt(correlation=1 / 3, scores=(0.1, -1 / 7), needed=(0.6,), last_period="2024-01")
    for carried in (learnt, None):
        surehaul.write(problem(LADDER).replacing(learnt=carried), tmp_path / target)
        assert surehaul.read(tmp_path / target).learnt == carried


def test_choices_of_site_are_not_dropped(tmp_path):
    with pytest.raises(surehaul.InputError, match="no place for --most-open 2"):
        surehaul.write(problem(LADDER).replacing(most_open=2), tmp_path / "network.json")


def test_a_lot_size_is_kept_or_the_format_is_refused(tmp_path):
    trucks = problem(LADDER, unit=5)
    surehaul.write(trucks, tmp_path / "network.json")
    assert_same(surehaul.read(tmp_path / "network.json"), trucks)
    for target in ("network", "network.xlsx"):
        with pytest.raises(surehaul.InputError, match="no place for the lot size of 5"):
            surehaul.write(trucks, tmp_path / target)
        assert not (tmp_path / target).exists()


def test_the_workbook_explains_every_column_that_it_can_hold(tmp_path):
    full = surehaul.Problem(**tiny_network(3, shortage=True, fixed_costs=True))
    surehaul.write(full, tmp_path / "network.xlsx")
    book = openpyxl.load_workbook(tmp_path / "network.xlsx")
    explained = {row[0] for row in book["Read me"].values if row[1]}
    for table in ("routes", "supply", "demand", "hubs"):
        assert {f"{table}: {heading}" for heading in next(book[table].values)} <= explained


def test_a_table_too_long_for_a_sheet_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_writer, "MOST_ROWS", 3)
    with pytest.raises(surehaul.InputError, match="has 3 rows, and an Excel sheet holds 2"):
        surehaul.write(problem(LADDER), tmp_path / "network.xlsx")
    assert not list(tmp_path.iterdir())
