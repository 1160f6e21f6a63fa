"""Results for inputs that now read otherwise than in the first release."""

import pytest

import surehaul
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.subject import subject_of
from tests.cli.running import invoke
from tests.networks import relayed

ROUTES = [("Mill", "Ely", 1), ("Ely", "Shop", 1), ("Mill", "Shop", 5)]
LANES = "origin,destination,mean\nMill,Ely,1\nEly,Shop,1\nMill,Shop,5\n"


def stored(folder, supply, stock):
    """The tables, and what the release made of them: two sites called Ely, and no site costs."""
    (folder / "routes.csv").write_text(LANES)
    (folder / "supply.csv").write_text(supply)
    (folder / "demand.csv").write_text("destination,demand\nShop,3\nEly,0\n")
    as_released = relayed(ROUTES, {"Mill": 9, "Ely": stock}, {"Shop": 3, "Ely": 0})
    surehaul.write(surehaul.frontier(as_released, certificate=True), folder / "result.json")
    return folder / "result.json"


@pytest.mark.parametrize(
    ("supply", "stock", "lost"),
    [
        ("origin,supply\nMill,9\nEly,0\n", 0, "hubs"),
        ("origin,supply\nMill,9\nEly,2\n", 2, "hubs"),  # refused today, as ambiguous
        ("origin,supply,cost\nMill,9,4\nEly,0,\n", 0, "hubs and supply costs"),
    ],
)
def test_it_verifies_and_the_verdict_says_what_was_left_out(tmp_path, supply, stock, lost):
    result = stored(tmp_path, supply, stock)
    verdict = surehaul.verify(tmp_path, result)
    assert f"which left out {lost}. This verdict is about that reading." in verdict.proven[0]
    assert "as it is read today" in verdict.unproven[0]
    done = invoke("verify", tmp_path, result)
    assert (done.exit_code, done.stdout.strip()) == (0, str(verdict))


def test_a_result_for_neither_reading_is_rejected(tmp_path):
    result = stored(tmp_path, "origin,supply\nMill,8\nEly,0\n", 0)
    assert "made for another input" in surehaul.verify(tmp_path, result).reasons[0]


def test_options_that_change_a_network_are_recorded(tmp_path):
    result = stored(tmp_path, "origin,supply\nMill,9\nEly,2\n", 2)
    options = ["--no-hubs", "--close", "Ely", "--certificate"]
    assert invoke("solve", tmp_path, *options, "--out", result).exit_code == 0
    for verdict in (
        str(surehaul.verify(tmp_path, result)),
        invoke("verify", tmp_path, result).stdout,
    ):
        assert "Accepted.\nProven:\n  The input is taken with --close Ely --no-hubs," in verdict


def test_the_verdict_gives_the_cause_of_a_refusal(tmp_path):
    verdict = surehaul.verify(tmp_path, stored(tmp_path, "origin,supply\nMill,9\nEly,2\n", 2))
    with pytest.raises(surehaul.InputError) as refusal:
        surehaul.read(tmp_path)
    assert verdict.unproven[0].endswith(f"The refusal is: {refusal.value}")


def test_the_verdict_names_the_figures_that_now_read_otherwise(tmp_path):
    stored(tmp_path, "origin,supply\nMill,9\nEly,0\n", 0)
    (tmp_path / "demand.csv").write_text("destination,demand\nShop,3\nEly,1\n")
    earlier = surehaul.read(tmp_path)
    document = {"format": 1, "fingerprint": fingerprint(earlier)}
    today = earlier.replacing(mean=[2, 2, 10], demand=[4, 1], min_demand=None)
    subject = subject_of(document, lambda: today, tmp_path, {})
    assert subject.difference == "differs from today's in demand, min_demand and mean"
