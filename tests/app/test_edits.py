"""The answers behind the page, against the library's and the command's."""

import json

import pytest

import surehaul
from surehaul.base.text import money_text
from surehaul.writing.examples import example_problem
from tests.app.serving import invented_history, tables
from tests.cli.running import invoke


def repeated(served, folder, files, *options):
    """The plan that the downloaded description gives beside these files."""
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (saved := folder / "surehaul.toml").write_bytes(served.send("download/surehaul.toml").content)
    done = invoke("solve", saved, "--json", *options)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)["plans"][0]


def test_every_plan_of_a_shortage_can_be_chosen_and_is_what_the_command_repeats(served, tmp_path):
    served.edit("open_example", name="shortage")
    frontier = surehaul.frontier(example_problem(shortage=True))
    files = {"example-shortage.xlsx": served.send("download/example").content}
    assert len(served.view("decide")["overview"]["plans"]) == len(frontier) > 5
    for index, plan in enumerate(frontier):
        served.edit("choose", plan=index)
        assert served.view("decide")["chosen"] == index
        assert repeated(served, tmp_path, files)["budget"] == pytest.approx(plan.budget, rel=1e-9)


def test_tidying_changes_the_chosen_plan_and_not_the_frontier(served):
    served.edit("open_example", name="network")
    served.edit("choose", plan=1)
    served.edit("set_solving", options={"tidy": 0.05})
    problem, view = example_problem(), served.view("decide")
    proven = surehaul.frontier(problem)[1]
    tidy = surehaul.solve(problem, min_preference=proven.preference, tidy=0.05)
    assert len(view["record"]["lots"]) == len(tidy.routes) < len(proven.routes)
    assert view["headline"] == f"Set aside {money_text(tidy.budget)} for plan 2, tidied"
    assert view["overview"]["plans"][1]["budget"] == pytest.approx(proven.budget)


def test_a_refused_edit_says_why_and_changes_nothing(served):
    served.drop(tables())
    before = served.snapshot("whatif")
    assert "Leeds" in served.refusal("add_change", change={"change": "close", "site": "Leed"})
    assert "confidence" in served.refusal("set_solving", options={"confidence": 1})
    assert "risk table" in served.refusal("set_solving", options={"risk": "history"})
    assert "shortage" in served.refusal("set_limits", options={"allow_shortage": 2})
    assert "not all on" in served.refusal("name_range", sheet=0, box=[0, 0, 9, 9], role="supply")
    assert served.snapshot("whatif") == before


def test_scenarios_are_copied_renamed_compared_and_deleted(served):
    served.drop(tables())
    served.edit("add_change", change={"change": "demand", "to": 50})
    served.edit("rename_scenario", name=" Quiet  week ")
    served.edit("new_scenario", copy=True)
    served.edit("add_change", change={"change": "supply", "site": "Leeds", "to": 30})
    assert "already" in served.refusal("rename_scenario", name="quiet week")
    view = served.view("whatif")
    assert [side["name"] for side in view["sides"]] == ["Quiet week", "Scenario 1"]
    assert sorted(view["differences"]) == [
        ["Derby", "York", 10, 20, ""],
        ["Leeds", "York", 40, 30, ""],
    ]
    served.edit("delete_scenario")
    shown = served.snapshot("whatif")
    assert (shown["scenario"], shown["scenarios"]) == ("Quiet week", ["Quiet week"])


def test_a_column_is_named_and_the_description_runs_beside_the_tables(served, tmp_path):
    files = tables() | {"routes.csv": "origin,destination,Q1,Q2\nLeeds,York,7,3\nDerby,York,9,4\n"}
    served.drop(files)
    view = served.view("file")
    assert view["error"]
    sheet = [each["title"] for each in view["sheets"]].index("routes.csv")
    served.edit("name_column", sheet=sheet, column=3, role="routes.mean")
    assert served.view("decide")["record"]["budget"] == 40 * 3 + 20 * 4
    assert repeated(served, tmp_path, files)["budget"] == 40 * 3 + 20 * 4
    served.edit("forget", name="columns", key="routes.mean")
    assert served.view("file")["error"] == view["error"]


def test_a_doubt_is_settled_by_a_choice(served):
    routes = "origin,destination,Cost,Rate\nLeeds,York,7,3\nDerby,York,9,4\n"
    served.drop(tables() | {"routes.csv": routes})
    choices = served.view("file")["choices"]
    served.edit("settle_doubt", choice=choices.index("Route cost: the column “Rate”"))
    assert served.view("decide")["record"]["budget"] == 40 * 3 + 20 * 4


def test_a_history_is_estimated_with_the_demand_that_came_with_it(served, tmp_path):
    files = {"bills.csv": invented_history(), "demand.csv": "destination,demand\nYork,17\n"}
    served.drop(files)
    view, shown = served.view("file"), served.view("decide")["record"]
    repeat = repeated(served, tmp_path, files)
    problem = surehaul.estimate(tmp_path / "bills.csv", demand=tmp_path / "demand.csv").problem()
    assert sum(shown["lots"]) == 17
    assert shown["budget"] == repeat["budget"] == pytest.approx(surehaul.solve(problem).budget)
    held = view["record"]["held"]
    assert (sum(held), len(held)) == problem.learnt.record(0.95)
    assert {mark["column"]: mark["left"] for mark in view["marks"]}["rate"] == 3


def test_a_level_that_a_change_puts_out_of_reach_gives_way_in_the_description_too(served, tmp_path):
    routes = "origin,destination,mean,preference\nLeeds,York,7,0.5\nDerby,York,9,0.9\n"
    files = tables() | {"routes.csv": routes, "demand.csv": "destination,demand\nYork,30\n"}
    served.drop(files)
    served.edit("choose", plan=1)
    served.edit("add_change", change={"change": "close", "site": "Derby"})
    assert "at preference 0.5 instead of 0.9" in served.view("whatif")["paragraphs"][0]
    assert repeated(served, tmp_path, files, "--scenario", "Scenario 1")["budget"] == 30 * 7


def test_one_product_is_chosen_and_then_another(served):
    files = {
        "routes.csv": "origin,destination,product,mean\nLeeds,York,Oats,7\nLeeds,York,Rye,2\n",
        "supply.csv": "origin,product,supply\nLeeds,Oats,40\nLeeds,Rye,40\n",
        "demand.csv": "destination,product,demand\nYork,Oats,10\nYork,Rye,20\n",
    }
    served.drop(files)
    for product, budget in (("Oats", 70), ("Rye", 40)):
        choice = served.view("file")["choices"].index(f"Only: product={product}")
        served.edit("settle_doubt", choice=choice)
        assert served.view("decide")["record"]["budget"] == budget
        (correction,) = served.view("file")["corrections"]
        served.edit("forget", name=correction["name"], key=correction["key"])
