import pytest

from surehaul import InputError
from surehaul.model.learnt import Learnt
from surehaul.reading.formats.loading import Loader
from surehaul.reading.risk_table import is_risk_table, read_risk_table

LEARNT = Learnt(
    correlation=0.25, scores=(-0.5, 1.125), needed=(0.7,), period="month", last_period="2025-03"
)
TEXT = "learnt,value,text\nformat,1,\nperiod,,month\ncorrelation,0.25,\nscore,1.125,\n"


def sheet(tmp_path, text):
    (tmp_path / "risk.csv").write_text(text)
    return Loader().sheets(tmp_path / "risk.csv", "risk")[0]


def test_the_columns_read_back():
    assert Learnt(**read_risk_table(LEARNT.columns())) == LEARNT


def test_a_table_saved_again_with_decimal_commas_reads_the_same(tmp_path):
    again = read_risk_table(sheet(tmp_path, TEXT.replace(",", ";").replace(".", ",")))
    assert again == read_risk_table(sheet(tmp_path, TEXT))
    assert again["scores"] == [1.125]


def test_a_planners_own_risk_table_is_not_taken_for_one(tmp_path):
    assert is_risk_table(sheet(tmp_path, TEXT))
    assert not is_risk_table(sheet(tmp_path, "risk,value\nstrike,0.1\n"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format,1", "format,2", "format 2.*Upgrade"),
        ("format,1,\n", "", "needs a row with format 1"),
        ("correlation,0.25,\n", "", "one with the correlation"),
        ("0.25", "1.5", "cell B4.*from 0 to 1"),
        ("1.125", "", "cell B5.*score must be a number"),
        ("score", "correlation,0.5,\nscore", "cell A5.*twice"),
        ("score", "scare", '"scare" is no item'),
        ("month", "moon", "period must be"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_risk_table(sheet(tmp_path, TEXT.replace(old, new)))
