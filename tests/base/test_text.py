import pytest

from surehaul.base.text import satisfaction_text


@pytest.mark.parametrize(("value", "text"), [(1.0, "1"), (2 / 3, "0.6667"), (0.99999, "0.99999")])
def test_a_shortage_never_reads_as_full_satisfaction(value, text):
    assert satisfaction_text(value) == text
