import csv
import json

import pytest

import surehaul
from tests.cli.running import invoke, lines
from tests.history.invented import SCMS_COLUMNS, market, saved


@pytest.fixture
def history(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = market(0, 12, (2, 3), correlation=0.4).table()
    table["origin"] = [name.replace("O00", "=1+1") for name in table["origin"]]
    table["total_cost"][0] = "pending\x1b[31m"
    return saved(tmp_path / "history.csv", table)


def test_frontier_accepts_the_routes_estimated_from_the_real_history(shared, tmp_path):
    flags = [word for k, v in SCMS_COLUMNS.items() for word in (f"--{k.replace('_', '-')}", v)]
    source, routes = shared / "data/scms-history.csv", tmp_path / "routes.csv"
    done = invoke("estimate", source, *flags, "--out", routes)
    assert done.exit_code == 0
    assert "Used 6,174 of 10,324 rows. Left out 4,150" in done.stdout
    assert "far from normal" in done.stderr
    with routes.open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), sum(int(row["shipments"]) for row in rows)) == (465, 6174)
    for side, column, amount in (("supply", "origin", 5000), ("demand", "destination", 100)):
        names = sorted({row[column] for row in rows})
        saved(tmp_path / f"{side}.csv", {column: names, side: [amount] * len(names)})
    (plan,) = json.loads(invoke("frontier", tmp_path, "--json").stdout)["plans"]
    assert sum(shipment["quantity"] for shipment in plan["shipments"]) == 3800


def test_estimate_writes_every_format_alike(history, tmp_path):
    outputs = ["--out", "r.csv", "--out", "r.xlsx", "--out", "r.json", "--left-out", "left.csv"]
    done = invoke("estimate", history, "--date", "date", *outputs, "--problem", "net", "--json")
    document = json.loads(done.stdout)
    assert document == json.loads((tmp_path / "r.json").read_text())
    assert document["left_out"][0]["rows"] == 1
    assert "\x1b" not in done.output
    assert "'=1+1" in (tmp_path / "r.csv").read_text()
    assert "cell D2" in (tmp_path / "left.csv").read_text()
    for routes in (None, "r.csv", "r.xlsx", "r.json"):
        problem = surehaul.read("net", routes=routes)
        assert problem.origins == ("=1+1", "O01")
        assert problem.sd.tolist() == [route["sd"] for route in document["routes"]]


def test_estimate_shows_routes_when_it_writes_none(history):
    done = invoke("estimate", history, "--date", "date")
    assert "over 12 months, 1990-01 to 1990-12" in done.stdout
    assert "plan with --correlation 0." in done.stdout
    assert [line[-1] for line in lines(done.stdout) if line[:1] == ["=1+1"]] == ["11", "12", "12"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["estimate", "--out", "history.csv"],
        ["estimate", "--out", "r.csv", "--left-out", "history.csv"],
        ["estimate", "--out", "r.csv", "--left-out", "r.csv"],
        ["estimate", "--out", "r.pdf"],
        ["estimate", "--date", "-", "--out", "r.csv", "--problem", "net"],
        ["estimate", "--date", "date", "--problem", "history.csv"],
        ["estimate", "--date", "date", "--problem", "net", "--out", "history.csv"],
        ["backtest", "--out", "history.csv"],
    ],
)
def test_a_refused_command_changes_nothing(history, tmp_path, arguments):
    before = history.read_bytes()
    assert invoke(arguments[0], history, *arguments[1:]).exit_code == 2
    assert (list(tmp_path.iterdir()), history.read_bytes()) == ([history], before)


def test_an_open_date_order_names_the_cell_and_the_option(history):
    history.write_text("from,to,qty,total cost,day\nA,X,1,2,01/02/2024\nA,X,1,4,01/03/2024\n")
    refused = invoke("estimate", history, "--date", "day")
    assert refused.exit_code == 2
    assert "cell E2" in refused.stderr
    assert "--date-order dmy" in refused.stderr
    for order, periods in (("dmy", 2), ("mdy", 1)):
        done = invoke("estimate", history, "--date", "day", "--date-order", order, "--json")
        assert json.loads(done.stdout)["periods"] == periods


def test_backtest_table_json_and_files_agree(history, tmp_path):
    done = invoke("backtest", history, "--risk", "any", "--out", "t.csv", "--out", "t.xlsx")
    document = json.loads(invoke("backtest", history, "--risk", "any", "--json").stdout)
    held = [str(setting["held"]) for setting in document["settings"]]
    assert [line[1:5] for line in lines(done.stdout) if line[:1] == ["any"]] == [
        ["0", held[0], "of", "6"],
        ["estimated", held[1], "of", "6"],
    ]
    assert "Every shipment was priced" in done.stdout
    with (tmp_path / "t.csv").open() as file:
        costs = [float(row["cost"]) for row in csv.DictReader(file)]
    assert costs == [trial["cost"] for trial in document["trials"]]


def test_evaluate(history, tmp_path):
    invoke("estimate", history, "--date", "date", "--problem", "net")
    solved = json.loads(invoke("solve", "net", "--risk", "any", "--json", "--out", "p.xlsx").stdout)
    document = json.loads(invoke("evaluate", "net", "p.xlsx", "--json").stdout)
    assert document["budget"] == pytest.approx(solved["plans"][0]["budget"])
    assert (document["risk"], document["saving"], document["violations"]) == ("any", 0, [])
    assert "This plan is optimal" in invoke("evaluate", "net", "p.xlsx").stdout

    (tmp_path / "mine.csv").write_text("from,to,kg\nO01,D00,90\nO01,D01,90\nO01,D02,90\n")
    assert "--plan-column quantity=" in invoke("evaluate", "net", "mine.csv").stderr
    arguments = ["evaluate", "net", "mine.csv", "--plan-column", "quantity=kg"]
    short = invoke(*arguments)
    assert short.exit_code == 0
    assert "The plan has 3 violations" in short.stdout
    assert "optimal" not in short.stdout
    assert "keeps every limit" in invoke(*arguments, "--allow-shortage", "60%").stdout


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "frontier net --out absent/../net/routes.csv",
        "solve net.json --out absent/../net.json",
        "export net.json --out absent/../link.lp",
        "batch net.json --out absent/..",
        "estimate history.csv --out absent/../history.csv",
        "estimate history.csv --left-out absent/../history.csv",
        "backtest history.csv --out absent/../history.csv",
        "estimate history.csv --date date --problem net",
        "estimate history.csv --date date --problem absent/../net",
        "estimate history.csv --date date --problem net.xlsx",
        "estimate history.csv --date date --problem net.json",
        "estimate history.csv --out net.xlsx",
        "estimate history.csv --out net.json",
        "estimate history.csv --out tableau.csv",
        "estimate history.csv --out net/supply.csv",
        "estimate history.csv --left-out net/demand.csv",
        "backtest history.csv --out net.xlsx",
        "backtest history.csv --out net/routes.csv",
    ],
)
def test_no_input_or_network_is_destroyed(history, tmp_path, line):
    for name in ("net", "net.xlsx", "net.json"):
        invoke("example", name)
    (tmp_path / "link.lp").hardlink_to("net.json")
    (tmp_path / "tableau.csv").write_text(",X,Y,Supply\nA,4,6,30\nB,5,3,30\nDemand,20,25,\n")
    before = contents(tmp_path)
    done = invoke(*line.split())
    assert done.exit_code == 2
    assert "overwrite the input" in done.stderr or "left as it is" in done.stderr
    assert contents(tmp_path) == before


def test_routes_can_be_refreshed(history, tmp_path):
    for _ in range(2):
        assert invoke("estimate", history, "--date", "date", "--problem", "net").exit_code == 0
    outputs = ["--out=net/routes.csv", "--out=routes.xlsx", "--out=routes.json"]
    for window in (6, 3):
        before = contents(tmp_path)
        assert (
            invoke("estimate", history, "--date=date", "--window", window, *outputs).exit_code == 0
        )
        changed = {path.name for path, now in contents(tmp_path).items() if before.get(path) != now}
        assert changed == {"routes.csv", "routes.xlsx", "routes.json"}


def test_one_column_given_twice_is_told_so(history):
    done = invoke("estimate", history, "--quantity", "quantity", "--total-cost", "Quantity")
    assert "--quantity and --total-cost name the same column" in done.stderr


@pytest.mark.parametrize("plan", [",X,Y\nA,20,0\nB,0,25\n", "from,to,quantity\nA,X,20\nB,Y,25\n"])
def test_the_plan_may_share_a_sheet_with_the_costs(tmp_path, plan):
    sheet = tmp_path / "sheet.csv"
    costs = ",X,Y,Supply\nA,4,6,30\nB,5,3,30\nDemand,20,25,\n"
    sheet.write_text(f"{costs}\nShipments\n{plan}")
    (tmp_path / "costs.csv").write_text(costs)
    document = json.loads(invoke("evaluate", tmp_path / "costs.csv", sheet, "--json").stdout)
    assert (document["mean"], document["violations"]) == (20 * 4 + 25 * 3, [])
