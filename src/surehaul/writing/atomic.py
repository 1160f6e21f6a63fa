"""Writing that loses nothing: a file is replaced whole or not at all, and never an input."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from surehaul.base.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose bytes become `path` when the block ends. Any failure leaves `path` as it was.

    A link is followed, not replaced, and an existing file keeps its permissions.
    """
    check_writable(Path(path))
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".surehaul-{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write files that belong together. None is replaced until all are written."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            stream = drafts.enter_context(replacing(path))
            stream.write(content)
            stream.flush()


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    write_files({Path(path): content})


def write_text(path: str | os.PathLike[str], text: str) -> None:
    write_bytes(path, utf8(text))


def utf8(text: str) -> bytes:
    """UTF-8, with the stray surrogates of an undecodable file name spelled out."""
    return text.encode("utf-8", "backslashreplace")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"cannot write into {path}: it is a file, not a folder") from None
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from error


def check_writable(path: Path) -> None:
    """Raise `InputError` for what would plainly stop a write, so that no work is done in vain."""
    try:
        obstacle = _obstacle(Path(os.path.realpath(path)))
    except (OSError, ValueError) as error:
        obstacle = getattr(error, "strerror", None) or str(error)
    if obstacle:
        raise InputError(f"cannot write {path}: {obstacle}")


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse an output that is unwritable, or is an input under any name. Call it before solving.

    An input folder stands for every file in it.
    """
    sources = {_identity(file): file for path in inputs if path for file in _files_of(path)}
    for output in outputs:
        check_writable(output)
        identity = _identity(output)
        if identity and identity in sources:
            raise InputError(
                f"cannot write {output}: that would overwrite the input {sources[identity]}. "
                "Choose another name"
            )


def check_new(contents: Mapping[Path, bytes], advice: str) -> None:
    """Refuse to change any file that is there already."""
    for path, content in contents.items():
        target = Path(os.path.realpath(path))
        if os.path.lexists(target) and not _holds(target, content):
            raise InputError(f"{path} exists already and was left as it is. {advice}")


def _holds(file: Path, content: bytes) -> bool:
    try:
        return file.stat().st_size == len(content) and file.read_bytes() == content
    except OSError:
        return False


def _obstacle(target: Path) -> str | None:
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    if target.is_dir():
        return "it is a folder"
    if target.exists() and not target.is_file():
        return "it is not an ordinary file"
    if target.exists() and not os.access(target, os.W_OK):
        return "it is read-only"
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return "its folder is read-only"
    return None


def _files_of(path: Path) -> list[Path]:
    try:
        return list(path.iterdir())
    except (OSError, ValueError):
        return [path]


def _identity(path: Path) -> tuple[int, int] | None:
    """What all names of one file share, links of both kinds included."""
    try:
        # Resolved as a write resolves it, which passes through `missing/..`.
        status = Path(os.path.realpath(path)).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino
