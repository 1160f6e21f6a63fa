import pytest

from surehaul import read
from tests.reading.inputs import ROUTES, csv_of, is_network, notes, refusal, save_folder


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_that_need_no_option(tmp_path, encoding):
    problem = read(save_folder(tmp_path, encoding))
    assert is_network(problem)
    assert ('Windows-1252, as in "Gießen"' in notes(problem)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Łódź"),
        ("cp1251", "Москва"),
        ("cp1253", "Αθήνα"),
        ("cp1254", "Eskişehir"),
        ("shift_jis", "東京"),
        ("gbk", "上海"),
        ("cp949", "서울"),
        ("mac_roman", "Köln"),
        ("cp850", "Köln"),
    ],
)
def test_other_code_pages_are_not_guessed(tmp_path, encoding, name):
    (path := tmp_path / "t.csv").write_bytes(f",X,Supply\n{name},1,5\nDemand,5,\n".encode(encoding))
    message = refusal(path)
    assert "t.csv, line 2" in message
    assert "--encoding" in message
    assert read(path, encoding=encoding).origins == (name,)


@pytest.mark.parametrize(
    "name", ["São João", "Besançon", "L’Haÿ", "Århus", "Jyväskylä", "Nº 5 – €"]
)
def test_western_names_pass_as_windows_1252(tmp_path, name):
    (path := tmp_path / "t.csv").write_bytes(f",X,Supply\n{name},1,5\nDemand,5,\n".encode("cp1252"))
    assert read(path).origins == (name,)


def test_one_file_of_a_folder_may_be_in_a_code_page(tmp_path):
    save_folder(tmp_path, routes=csv_of(ROUTES).encode("cp850"))
    assert is_network(read(tmp_path, encoding="cp850"))


def test_damaged_text_names_its_line(tmp_path):
    lines = csv_of(ROUTES).encode().split(b"\n")
    for stray, cause in ((b"\xff", "is not valid utf-8"), (b"\0", "NUL byte")):
        damaged = b"\n".join([*lines[:2], stray + lines[2], *lines[3:]])
        message = refusal(save_folder(tmp_path, routes=b"\xef\xbb\xbf" + damaged))
        assert "routes.csv, line 3" in message
        assert cause in message
