import numpy as np
import pytest

from surehaul import InputError
from surehaul.describing.changes import Change, changed
from tests.networks import relayed

PROBLEM = relayed(
    [("Mill", "Depot", 2), ("Mill", "Depot", 4), ("Depot", "Shop", 3), ("Mill", "Shop", 9)],
    {"Mill": 20},
    {"Shop": 10},
    ["Depot"],
    modes=["rail", "truck"],
    route_mode=[0, 1, 1, 1],
    sd=[1, 1, 1, 1],
    minimum=[2, 0, 1, 0],
    min_demand=[5, np.nan],
    throughput=[15],
)


@pytest.mark.parametrize(
    ("record", "words", "columns"),
    [
        ({"change": "close", "mode": "rail"}, "Close the routes by rail",
         {"preference": [0, 1, 1, 1], "minimum": [0, 0, 1, 0]}),
        ({"change": "close", "site": "Depot"}, "Close Depot",
         {"closed": ["Depot"], "minimum": [0, 0, 0, 0]}),
        ({"change": "close", "site": "Shop"}, "Close Shop",
         {"demand": [0, 0], "min_demand": [0, 0], "preference": [1, 1, 0, 0]}),
        ({"change": "rates", "origin": "Mill", "mode": "truck", "by": 0.5},
         "Raise the truck rates from Mill by 50%",
         {"mean": [2, 6, 3, 13.5], "sd": [1, 1.5, 1, 1.5]}),
        ({"change": "demand", "by": 0.25}, "Raise every demand by 25%",
         {"demand": [13, 0], "min_demand": [7, 0]}),
        ({"change": "supply", "to": 7}, "Set every supply to 7",
         {"supply": [7, 0], "max_supply": [7, 0]}),
        ({"change": "supply", "site": "Depot", "to": 3}, "Set the supply of Depot to 3",
         {"supply": [20, 3]}),
        ({"change": "throughput", "site": "Depot", "by": -0.2},
         "Lower the throughput of Depot by 20%", {"throughput": [12]}),
    ],
)  # fmt: skip
def test_a_change_does_what_it_says(record, words, columns):
    change = Change.of(record)
    after = changed(PROBLEM, [change])
    assert {name: list(getattr(after, name)) for name in columns} == columns
    assert (change.words(), change.record(), after.notes) == (words, record, (f"{words}.",))


@pytest.mark.parametrize(
    ("record", "fault"),
    [
        ({"change": "close", "site": "Depto"}, "no site is called Depto. Did you mean Depot"),
        ({"change": "close", "origin": "Depot", "mode": "rail"}, "no such route"),
        ({"change": "close"}, "takes a site, or else"),
        ({"change": "rates", "to": 3}, "takes no to"),
        ({"change": "rates", "by": "10%"}, "by must be a number"),
        ({"change": "rates", "by": -2}, "from -1 to 100"),
        ({"change": "supply", "to": 1, "by": 1}, "either to or by"),
        ({"change": "supply", "site": 7, "to": 1}, "must be a name"),
        ({"change": "demand", "stie": "Shop", "to": 1}, "takes no stie"),
        ({"change": ["x"]}, "a change is one of"),
        ("close", "needs its kind"),
    ],
)
def test_a_bad_change_is_named(record, fault):
    with pytest.raises(InputError, match=fault):
        changed(PROBLEM, [Change.of(record)])
