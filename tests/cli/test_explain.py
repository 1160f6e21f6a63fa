import json
from statistics import NormalDist

import pytest
from typer.testing import CliRunner

from surehaul.cli.app import build_app

K = NormalDist().inv_cdf(0.95)
# Plan 1 ships from the first origin. The second is dearer, steadier and preferred.
NETWORK = {
    "origins": ["[bold]A\x1b[2J", "B"],
    "supply": [1, 1],
    "demand": [1],
    "mean": [[100], [150]],
    "sd": [[10], [5]],
    "preference": [[0.5], [1]],
}


@pytest.fixture
def explain(tmp_path):
    def run(*options, **changes):
        path = tmp_path / "network.json"
        path.write_text(json.dumps(NETWORK | changes))
        return CliRunner().invoke(build_app(), ["explain", str(path), *options])

    return run


def test_json_holds_every_answer(explain):
    found = json.loads(explain("--json", "--budget", "210").stdout)
    assert (found["plan"], found["plan_count"], found["complete"]) == (1, 2, True)
    assert found["step_up"]["extra_budget"] == pytest.approx(50 - 5 * K)
    assert [row["origin"] for row in found["held_back_by"]] == NETWORK["origins"][:1]
    assert [(row["before"], row["after"]) for row in found["comparison"]["changes"]] == [
        (1, 0),
        (0, 1),
    ]
    assert found["money"]["likeliest"]["mean"] == 150  # 12 sds of room, against 11
    assert found["budget_by_confidence"][0]["best"]["budget"] == 100
    assert found["risk_saving"]["saving"] == 0
    assert found["risk_by_route"][0]["share"] == 1
    worth = [row["change"] for row in found["site_worth"]]
    assert worth == pytest.approx([0, 0, 150 + K * (125**0.5 - 10)])
    assert found["chance_if_correlated"][-1]["chance"] == pytest.approx(0.95)


def test_any_two_plans_compare_and_demand_that_cannot_be_served_is_null(explain):
    found = json.loads(explain("--json", "--plan", "2", "--compare", "1").stdout)
    assert found["step_up"] is None
    assert found["comparison"]["extra_budget"] == pytest.approx(5 * K - 50)
    assert found["site_worth"][-1]["change"] is None


def test_the_terminal_gets_words_and_names_as_text(explain):
    text = explain("--budget", "110", "--risk", "cvar").stdout
    assert "This plan's chance is 84.1%." in text
    assert "Plan 2 raises it to 1 for 39.69 (32.9%) more." in text
    assert "Each figure is exact." in text
    assert "[bold]A\\x1b[2J" in text
    assert "\x1b" not in text


@pytest.mark.parametrize(
    ("options", "changes", "words"),
    [
        ([], {"demand": [0]}, "Nothing is shipped"),
        ([], {"sd": 0}, "None: this plan's cost is certain."),
        (["--allow-shortage", "50%"], {"demand": [3]}, "Short: D1 by 1."),
        (["--unit", "0.5", "--correlation", "0.3"], {}, "one more lot of 0.5"),
    ],
)
def test_other_kinds_of_plan(explain, options, changes, words):
    result = explain(*options, **changes)
    assert result.exit_code == 0
    assert words in result.stdout


@pytest.mark.parametrize(
    ("options", "changes", "code", "words"),
    [
        (["--plan", "3"], {}, 2, "--plan 3: there is no such plan. The run found 2 plans"),
        (["--compare", "0"], {}, 2, "--compare 0: there is no such plan"),
        (["--budget", "99"], {}, 2, "under the least expected cost, 100.00"),
        (["--budget", "nan"], {}, 2, "the budget must be a number"),
        ([], {"demand": [3]}, 3, "D1"),
        (["--time-limit", "0"], {}, 4, "before any plan was found"),
    ],
)
def test_failures_name_their_cause(explain, options, changes, code, words):
    result = explain(*options, **changes)
    assert (result.exit_code, result.stdout) == (code, "")
    assert words in result.stderr
