import re

import pytest

import surehaul
from surehaul.stored.document import result_document
from surehaul.stored.loading import load_result
from tests.proof.cases import NAN, certified, depots, first_floor, short_depots

PROBLEM = depots(mean=[[4, 6.5, NAN], [5.5, 4.25, 7], [8, 7.5, 5]])


@pytest.mark.parametrize("problem", [short_depots(), depots(unit=0.1), depots(supply=[1, 1, 1])])
@pytest.mark.parametrize("solver", ["solve", "frontier"])
def test_nothing_is_lost(problem, solver):
    document = certified(problem, solver)
    assert result_document(load_result(document, problem)) == document


def assert_refused(document, cause):
    with pytest.raises(surehaul.InputError, match=re.escape(cause)):
        load_result(document, PROBLEM)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"origin": "Oak"}, ".origin must be a site of the input, not 'Oak'"),
        ({"origin": "Ash", "destination": "Fen"}, " is on a route that the input does not have"),
        ({"origin": "Ash", "destination": "Dale"}, " repeats a route"),
        ({"quantity": 1.5}, " is not a whole number of lots of 1"),
        ({"quantity": -3}, " has no positive quantity"),
        ({"quantity": 2**64 + 1}, " is more than any origin can supply"),
        ({"quantity": "3"}, ".quantity must be a number, not '3'"),
    ],
)
def test_a_bad_shipment_is_named(change, cause):
    document = certified(PROBLEM)
    document["plans"][0]["shipments"][1].update(change)
    assert_refused(document, f"plans[0].shipments[1]{cause}")


def test_a_later_version_is_not_guessed_at():
    document = certified(PROBLEM)
    assert_refused(document | {"format": 3}, "format is 3, and this Surehaul reads only up to 2")
    document["certificate"]["version"] = 2
    assert_refused(document, "certificate.version is 2")


def test_unknown_fields_are_passed_over():
    assert load_result(certified(PROBLEM) | {"author": "me"}, PROBLEM).complete


def test_a_stopped_run_cannot_be_complete():
    assert_refused(certified(PROBLEM) | {"stopped": "time limit"}, "complete must be False")


def test_prices_must_match_the_sites():
    document = certified(PROBLEM)
    first_floor(document)["intervals"][0]["prices"].pop()
    assert_refused(document, "intervals[0].prices has 5 prices for 6 sites")
    document["certificate"]["origins"][0] = "Birch"
    assert_refused(document, "certificate.origins must list each of the input's origins once")
