"""What no network can express is refused by its cells, and so is what cannot be trusted."""

import pytest

from surehaul import read, solve
from surehaul.reading.solver_models.formulas import linear
from tests.reading.inputs import TABLES, is_network, notes, refusal
from tests.reading.solver_models.books import DEMANDS, SUPPLIES, lanes, tableau

OPENING = {"J7": [[100], [40], [300]], "B14": "=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(J7:J9,K7:K9)"}


@pytest.fixture
def model(tmp_path):
    def saved(*constraints, settings=None, results=None, **blocks):
        book = tableau(**blocks).minimise(
            "B14", "B7:E9", SUPPLIES, DEMANDS, *constraints, **settings or {}
        )
        return book.save(tmp_path / "a.xlsx", **results or {})

    return saved


@pytest.mark.parametrize(
    ("formula", "constraint", "cause"),
    [
        ("=2*B7+C8", "J1 <= 50", "J1 <= 50 is no part of a network: it weighs"),
        ("=F7+F8", "J1 <= 90", "J1 <= 90 is no part of a network: it is not about one route"),
        ("=B7+C7", "J1 <= 50", "J1 <= 50 is no part of a network"),
        ("=F7-F8", "J1 >= 0", "J1 >= 0 is no part of a network"),
        ("=B7-C8", "J1 = 0", "J1 = 0 is no part of a network"),
        ("=SUM(B7:E9)", "J1 >= 130", "J1 >= 130 is no part of a network"),
        ("=B14", "J1 <= 700", "J1 <= 700 is no part of a network"),
        ("=H7", "J1 <= 3", "J1 <= 3 cannot be met"),
        ("=B7*C7", "J1 <= 9", 'its formula "=B7*C7" is not linear'),
        ("=MAX(B7:E7)", "J1 <= 9", "is not linear"),
        ("=IF(B7>10,B7,0)", "J1 <= 9", "is not linear"),
        ("=EXP(B7)", "J1 <= 9", "uses EXP, which cannot be followed"),
        ("=J1+B7", "J1 <= 9", "refers to itself"),
        ("=B7+#REF!", "J1 <= 9", "(#REF!)"),
        ("=B7/Z9", "J1 <= 9", "divides by zero"),
        ("=B7*A1", "J1 <= 9", 'takes "Cost" in Plan!A1 as a number'),
        ("=SUMPRODUCT(B7:E7,B2:D2)", "J1 <= 9", "ranges of different sizes"),
        ("=SUM(Plan:Other!B7)", "J1 <= 9", "spans sheets"),
        ("=" + "(" * 70 + "B7" + ")" * 70, "J1 <= 9", "nested deeper than the limit of 64"),
        ("=B7" + "+0" * 5000, "J1 <= 9", "over the limit of 8,192 characters"),
        ("=SUM(B7", "J1 <= 9", "cannot be understood"),
        ('=__import__("os").system("exit")+B7', "J1 <= 9", "its formula"),
    ],
    ids=lambda value: value[:20],
)
def test_a_constraint_is_refused_with_its_cell(model, formula, constraint, cause):
    message = refusal(model(constraint, J1=formula))
    assert message.count("(cell ") == 1
    assert "sheet Plan, row 1 (cell J1): " in message
    assert cause in message


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"typ": 1}, "(cell B14): the Solver model maximises this cell"),
        ({"typ": 3}, "seeks a value"),
        ({"lhs2": "Plan!#REF!"}, "its constraint 2 refers to cells that were deleted"),
        ({"adj": "Plan!$B$7:$E$8,Plan!#REF!"}, "changing cells refers to cells that were deleted"),
        ({"rhs2": "B12:D12"}, "its constraint 2 compares 4 cells with 3"),
        ({"rel2": 6}, "its constraint 2 is not <="),
        ({"num": 1}, "asks for anything to be shipped"),
        ({"adj": "A1:XFD99999"}, "is over the limit of 200,000"),
        ({"rel1": 2, "rel2": 2}, "the sites must send 30 more than they may receive"),
        ({"rhs1": '"nan"'}, "its constraint 1 gives a number that is too large, or none"),
        ({"rhs1": "solver_rhs1"}, "refers to itself"),
    ],
)
def test_faults_in_the_names(model, settings, cause):
    assert cause in refusal(model(settings=settings))


def test_cells_that_cannot_be_costs(model):
    assert "(cell C3): mean -1 is negative" in refusal(model(C3=-1))
    assert '(cell C3): the cost "12" is text' in refusal(model(C3="12"))
    assert 'reads the error "#N/A" in Plan!C3' in refusal(model(C3="#N/A"))
    assert "(cell B7): the Solver model lets this cell go below 0" in refusal(model("B7 >= -5"))


def test_a_cost_that_is_no_number(model):
    problem = read(model(C2="x"))
    assert ("Arden", "Quay") not in lanes(problem)
    assert "Check the routes whose cost is no number (1, the first at C7): they do not" in notes(
        problem
    )
    free = read(model(C2=""))
    assert lanes(free)["Arden", "Quay"] == 0
    assert "they are free, as Solver takes them" in notes(free)
    assert lanes(read(model(C2="-", C7=45)))["Arden", "Quay"] == 0
    assert "Check" not in notes(read(model("C7 = 0", C2="")))


def test_the_saved_plan_checks_the_reading(model):
    assert "costs 80.00, as the sheet says" in notes(read(model(B7=10, results={"B14": 80})))
    message = refusal(model(B7=10, results={"B14": 95}))
    assert "(cell B14): the objective shows 95.00, but the plan on the sheet costs 80.00" in message


def test_a_constant_in_the_objective_is_cautioned(model):
    problem = read(model(B14="=SUMPRODUCT(B2:E4,B7:E9)+500", results={"B14": 500}))
    assert "Check the objective: it also holds a constant 500.00" in notes(problem)


def test_whole_shipments_round_their_limits(model):
    assert read(model("B7:E9 int", H7=60.5, B12=29.2)).demand[0] == 30
    assert "(cell H7): this limit is a fraction" in refusal(model("B7:C9 int", H7=60.5))


@pytest.mark.parametrize(
    ("formula", "constraint", "cause"),
    [
        ("=K7+K8", "M1 <= 1", "must count all the sites"),
        ("=K7-K8", "M1 <= 0", "only the number of open sites"),
        ("=SUM(K7:K9)", "M1 = 3", "whether or not they are needed"),
        ("=F7-10*K7", "M1 >= 0", "may only allow shipments"),
        ("=B8-99*K7", "M1 <= 0", "is no part of a network"),
    ],
)
def test_what_binary_cells_cannot_say(tmp_path, formula, constraint, cause):
    book = tableau((90, 90, 90), M1=formula, **OPENING).fill("L7:L9", "=H7*K7")
    book.minimise("B14", "B7:E9,K7:K9", "F7:F9 <= L7:L9", DEMANDS, "K7:K9 bin", constraint)
    message = refusal(book.save(tmp_path / "a.xlsx"))
    assert f"(cell M1): the Solver constraint {constraint}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("constraint", "sites"),
    [
        ("K9 = 1", ["Arden", "Corby"]),
        ("K7 = 0", ["Brill", "Corby"]),
        ("M1 = 2", ["Arden", "Brill"]),
    ],
)
def test_what_they_can(tmp_path, constraint, sites):
    book = tableau((90, 90, 90), M1="=SUM(K7:K9)", **OPENING).fill("L7:L9", "=H7*K7")
    book.minimise("B14", "B7:E9,K7:K9", "F7:F9 <= L7:L9", DEMANDS, "K7:K9 bin", constraint)
    assert solve(read(book.save(tmp_path / "a.xlsx"))).open_sites == sites


def test_a_long_chain_needs_no_recursion_and_all_work_is_bounded(tmp_path, monkeypatch):
    book = tableau(J1="=SUMPRODUCT(B2:E4,B7:E9)").fill("J2:J3000", "=J1")
    path = book.minimise("J3000", "B7:E9", SUPPLIES, DEMANDS).save(tmp_path / "a.xlsx")
    assert solve(read(path)).budget == 735
    monkeypatch.setattr(linear, "MOST_STEPS", 5_000)
    assert "over the limit of 5,000 cells and terms" in refusal(path)


def test_a_huge_range_is_refused_before_it_is_built(model):
    assert "cells and terms" in refusal(model("J1 <= 9", J1="=B7+SUMPRODUCT(K2:XFC999999*2)"))


def test_any_function_may_give_a_saved_constant(model):
    problem = read(model(B2="=BESSELJ([1]Rates!A1,2)*INDEX(H7:H9,1)", results={"B2": 7.5}))
    assert lanes(problem)["Arden", "Pike"] == 7.5


def test_several_models(tmp_path):
    book = tableau().minimise("B14", "B7:E9", SUPPLIES, DEMANDS)
    book.sheet = book.book.copy_worksheet(book.sheet)
    book.put(B2=[[0] * 4]).minimise("B14", "B7:E9", SUPPLIES, DEMANDS)
    path = book.save(tmp_path / "a.xlsx")
    assert "Choose with --sheet Plan or --sheet 'Plan Copy'" in refusal(path)
    assert solve(read(path, sheet="plan")).budget == 735
    assert solve(read(path, sheet="Plan Copy")).budget < 735
    problem = read(book.minimise("B14", "B7:E9", typ=1).save(path))
    assert "the Solver model of sheet Plan Copy is unused" in notes(problem)


def test_tables_apart_from_a_model_are_still_read(tmp_path):
    book = tableau().minimise("B14", "B7:E9", SUPPLIES, DEMANDS, typ=1)
    for name, rows in TABLES.items():
        book.put(name, A1=rows)
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert is_network(problem)
    assert "the Solver model of sheet Plan is unused" in notes(problem)


@pytest.mark.parametrize("settings", [{"num": 0}, {"opt": "Plan!#REF!"}, {"adj": "#REF!,#REF!"}])
def test_an_abandoned_model_leaves_the_sheet_to_be_read_as_usual(model, settings):
    problem = read(model(settings=settings, F7=[[0]] * 3, B10=[[0] * 4], B14=0))
    assert "the Solver model of sheet Plan is unused" in notes(problem)
    assert solve(problem).budget == 735


@pytest.mark.parametrize("formula", ["=SUM(J1:J1)", "=SUMIF(J1,1,J1)", "=SUM(OFFSET(J2,-1,0))"])
def test_a_long_circle_of_cells(tmp_path, formula):
    book = tableau(J1="=J300+B7").fill("J2:J300", formula)
    book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS, "J300 <= 5")
    assert "refers to itself" in refusal(book.save(tmp_path / "a.xlsx"))
