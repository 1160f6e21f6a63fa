"""Writing that loses nothing. Every writer goes through `write_files`.

A file is replaced whole or not at all, and never if it is an input. Unless it is empty or an
earlier output of the same kind, it is first kept as `NAME.bak`.
"""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from surehaul.base.errors import InputError
from surehaul.writing.backups import back_up, give_notice, set_aside
from surehaul.writing.kinds import is_earlier_output


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose bytes become `path` when the block ends. Any failure leaves `path` as it was.

    A link is followed, not replaced, and an existing file keeps its permissions.
    """
    check_writable(Path(path))
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".surehaul-{os.urandom(8).hex()}.part")
    try:
        with naming(path):
            with draft.open("xb") as stream:
                if target.exists():
                    shutil.copymode(target, draft)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns a failure of the system into an error that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def write_files(contents: Mapping[Path, bytes], outdated: Iterable[Path] = ()) -> None:
    """Write files that belong together. None is replaced until all are written.

    `outdated` are files that must not stay beside the new ones. They are renamed as backups.
    """
    notices = []
    try:
        with ExitStack() as drafts:
            for path, content in contents.items():
                stream = drafts.enter_context(replacing(path))
                stream.write(content)
                stream.flush()
            for path, content in contents.items():
                file = Path(os.path.realpath(path)) if path.is_symlink() else path
                with naming(path):
                    if _would_be_lost(file, content):
                        notices.append(f"Kept the earlier {path} as {back_up(file)}.")
            for path in outdated:
                with naming(path):
                    notices.append(
                        f"Kept {path} as {set_aside(path)}, or it would be read as part of "
                        "the new problem."
                    )
    finally:
        # Last, so that a warning which is turned into an error leaves no work half done.
        for notice in notices:
            give_notice(notice)


def _would_be_lost(file: Path, content: bytes) -> bool:
    if not file.exists() or not file.stat().st_size:
        return False
    return not (_holds(file, content) or is_earlier_output(file, content))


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
