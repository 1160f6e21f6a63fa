import errno
import os
import stat

import pytest

from surehaul import InputError
from surehaul.writing.atomic import (
    check_outputs,
    make_folder,
    replacing,
    write_files,
    write_text,
)


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "plans.csv"
    path.write_text("earlier")
    return path


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (ZeroDivisionError(), ZeroDivisionError),
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
    ],
)
def test_a_failed_write_leaves_the_earlier_file_and_no_litter(earlier, failure, raised):
    def write_half():
        with replacing(earlier) as stream:
            stream.write(b"half")
            stream.flush()
            raise failure

    with pytest.raises(raised):
        write_half()
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_files_that_belong_together_are_replaced_together_or_not_at_all(earlier, tmp_path):
    (tmp_path / "blocked").mkdir()
    with pytest.raises(InputError, match="blocked: it is a folder"):
        write_files({earlier: b"new", tmp_path / "blocked": b"new"})
    assert earlier.read_text() == "earlier"


def test_a_link_is_followed_and_permissions_are_kept(earlier, tmp_path):
    earlier.chmod(0o640)
    link = tmp_path / "latest.csv"
    link.symlink_to(earlier)
    with pytest.warns(UserWarning, match="plans.csv.bak") as caught:
        write_text(link, "Zürich")
    assert caught[0].filename == __file__
    assert link.is_symlink()
    assert earlier.read_bytes() == "Zürich".encode()
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o640


def test_the_longest_file_name_can_be_written(tmp_path):
    write_text(tmp_path / ("a" * 255), "text")
    assert (tmp_path / ("a" * 255)).read_text() == "text"


@pytest.mark.parametrize("alias", ["same", "roundabout", "symlink", "hard link"])
@pytest.mark.parametrize("given_as", ["file", "folder"])
def test_an_input_is_refused_under_any_name(earlier, tmp_path, alias, given_as):
    (tmp_path / "elsewhere").mkdir()
    output = tmp_path / "elsewhere" / "out.csv"
    if alias == "symlink":
        output.symlink_to(earlier)
    elif alias == "hard link":
        output.hardlink_to(earlier)
    else:
        output = earlier if alias == "same" else output.parent / ".." / earlier.name
    with pytest.raises(InputError, match="would overwrite the input"):
        check_outputs([output], [None, earlier if given_as == "file" else tmp_path])


def test_outputs_that_cannot_be_written_are_named(earlier, tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    for name, cause in [
        ("missing/out.csv", "there is no folder"),
        ("plans.csv/out.csv", "there is no folder"),
        ("pipe.csv", "not an ordinary file"),
        ("a" * 300, "too long"),
    ]:
        with pytest.raises(InputError, match=cause):
            check_outputs([tmp_path / name], [])
    with pytest.raises(InputError, match="a file, not a folder"):
        make_folder(earlier)
