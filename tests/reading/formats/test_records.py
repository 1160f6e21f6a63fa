import pandas as pd

from surehaul.reading.formats.records import memory_block


def test_an_unnamed_index_is_a_last_column_only_if_it_holds_names():
    block = memory_block(pd.Series({"Leeds": 40, "Derby": 55}, name="supply"), "a", "a")
    assert (block.headings, block.column(1).text()) == (["supply", ""], ["Leeds", "Derby"])
    assert memory_block(pd.DataFrame({"supply": [1, 2]}, [7, 9]), "a", "a").headings == ["supply"]
