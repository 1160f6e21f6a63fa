import json

import pytest

import surehaul
from surehaul.results.frontier import Frontier
from surehaul.stored.document import read_document, result_document, result_json
from tests.proof.cases import depots, short_depots


def strictly(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_the_fields_that_the_format_promises():
    problem = surehaul.Problem.from_matrices(
        [2, 2], [1], [[2], [13]], [[4], [1]], 0.6, origins=["A", "B"], destinations=["X"]
    )
    document = strictly(result_json(surehaul.frontier(problem)))
    assert document.pop("fingerprint").startswith("sha256:")
    assert document == {
        "format": 1,
        "confidence": 0.95,
        "complete": True,
        "stopped": None,
        "risk": "normal",
        "correlation": 0.0,
        "multiplier": pytest.approx(1.6448536269514722),
        "question": {"kind": "frontier", "min_preference": 0.0, "satisfaction_levels": 5},
        "levels": ["1"],
        "unit": 1.0,
        "plans": [
            {
                "status": "optimal",
                "gap": pytest.approx(0, abs=1e-9),
                "preference": 0.6,
                "satisfaction": 1.0,
                "exact_satisfaction": "1",
                "budget": pytest.approx(8.579414507805888),
                "mean": 2.0,
                "sd": 4.0,
                "short": [],
                "stretched": [],
                "shipments": [{"origin": "A", "destination": "X", "quantity": 1}],
            }
        ],
    }


def test_who_is_short_or_stretched():
    problem = surehaul.Problem.from_matrices([6], [10], [[1]], max_supply=[10], min_demand=[6])
    (plan,) = result_document(Frontier.of(surehaul.solve(problem)))["plans"]
    figures = {"quantity": 8, "by": 2, "satisfaction": 0.5}
    assert plan["exact_satisfaction"] == "1/2"
    assert plan["short"] == [{"destination": "D1", "demand": 10, **figures}]
    assert plan["stretched"] == [{"origin": "O1", "supply": 6, **figures}]


@pytest.mark.parametrize(
    "problem",
    [
        short_depots(),
        depots(origins=['a"}, {"origin": "b', "x, {", "\x1b[2J Łódź \ud800"], unit=0.1),
    ],
)
def test_the_text_is_the_document_with_a_line_for_each_shipment(problem):
    plans = surehaul.frontier(problem, certificate=True)
    text = result_json(plans)
    assert strictly(text) == result_document(plans)
    assert text.replace("\n", "").isprintable()
    assert text.isascii()
    lines = [line for line in text.splitlines() if '"destination": ' in line and '"by"' not in line]
    assert len(lines) == sum(len(plan.shipments) for plan in plans)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_shell_is_read(tmp_path, encoding):
    (tmp_path / "result.json").write_text('{"format": 1}', encoding)
    assert read_document(tmp_path / "result.json") == {"format": 1}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"format": 1,\n "plans": [{"sta', "line 2, column 13: truncated or damaged JSON"),
        (b'{"budget": 1, "budget": 2}', "repeats a key"),
        (b"", "the file is empty"),
        (b"origin,destination", "not a JSON result"),
        (b"PK\x03\x04\xff\xfe", "not a JSON result"),
        (b"[" * 100_000, "not a JSON result"),
        (None, "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_named_with_the_cause(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "result.json").write_bytes(content)
    with pytest.raises(surehaul.InputError, match=rf"result\.json.*{cause}"):
        read_document(tmp_path / "result.json")
