import json

import numpy as np
import pytest

from surehaul import Problem, read
from tests.reading.inputs import TABLES, contents, is_network, notes, refusal

RECORDS = {
    name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    for name, rows in TABLES.items()
}
MATRICES = {"supply": [5, 6], "demand": [3, 4], "mean": [[1, None], [2, 3.5]]}


@pytest.fixture
def saved(tmp_path):
    def save(document, name="a.json"):
        text = document if isinstance(document, str) else json.dumps(document)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_records(saved):
    problem = read(saved(RECORDS | {"comment": '[[[{"\\' * 50}))
    assert is_network(problem)
    assert 'Ignored the keys "comment"' in notes(problem)


def test_a_file_of_records_for_each_table(saved, tmp_path):
    for name, records in RECORDS.items():
        saved(records, f"{name}.json")
    assert is_network(read(tmp_path))


def test_matrices_are_the_arguments_of_from_matrices(saved):
    arguments = MATRICES | {
        "sd": [[0.5, None], [0, 1]],
        "preference": 0.5,
        "capacity": [[None, None], [3, None]],
        "minimum": [[1, 0], [0, 0]],
        "max_supply": [7, None],
        "min_demand": [2, 4],
        "unit": 0.5,
        "origins": ["Total", " padded "],
        "destinations": ["x", "X"],
    }
    assert contents(read(saved(arguments))) == contents(Problem.from_matrices(**arguments))
    assert contents(read(saved(MATRICES))) == contents(Problem.from_matrices(**MATRICES))
    assert read(saved(MATRICES | {"mean": [[1, np.nan], [np.inf, 3]]})).mean.tolist() == [1, 3]


def test_options_apply(saved):
    problem = read(saved(MATRICES | {"unit": 0.5}), cv=0.5, unit=2)
    assert (problem.sd.tolist(), problem.unit) == ([0.5, 1, 1.75], 2)


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ('{"supply": [1],\n "demand": [1,]}', "line 2, column 1"),
        ('{"mean": 1, "mean": 2}', 'the key "mean" is given twice'),
        ('{"mean": "\\ud800"}', "half of a character"),
        ('{"mean": ' + "9" * 5000 + "}", "too many digits"),
        ("5", "expected a JSON object"),
        ({"costs": []}, 'a JSON problem has "supply", "demand" and either'),
        (MATRICES | {"mean": [[1, 2], [3]]}, "mean[1]: expected a list of 2"),
        (MATRICES | {"mean": [[1, 2]]}, "there are 1 rows, but 2 supplies"),
        (MATRICES | {"mean": [[1, 2], [-3, 4]]}, "mean[1][0]: mean -3 is negative"),
        (MATRICES | {"mean": [[1, True], [3, 4]]}, 'mean[0][1]: mean "True" is not a number'),
        (MATRICES | {"supply": [5, 10**400]}, "supply[1]: supply inf is not a finite"),
        (MATRICES | {"origins": ["A"]}, "origins must be a list of 2"),
        (MATRICES | {"origins": ["A", "A"]}, "origins[1]: duplicate origin"),
        (MATRICES | {"unit": "big"}, "unit must be a number"),
        (MATRICES | {"sds": 1}, '"sds" is an unknown key. Did you mean "sd"?'),
        (RECORDS | {"demand": None}, '"demand" must be a list of records'),
        (RECORDS | {"supply": [5, 6]}, "supply, record 1: expected named values"),
        (
            RECORDS | {"supply": [*RECORDS["supply"], {"origin": "B"}]},
            "record 3 (supply): supply is",
        ),
    ],
)
def test_faults(saved, document, fault):
    message = refusal(saved(document))
    assert fault in message
    assert "a.json" in message
