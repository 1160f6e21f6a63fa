"""Parses JSON, refusing what parsers let pass: repeated keys, and nesting without end."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import quoted

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def parse_json(text: str, label: str) -> Any:
    limits.check_limit(label, _depth(text), limits.MOST_JSON_DEPTH, "levels of nesting")
    limits.check_limit(label, text.count(","), limits.MOST_CELLS, "values")

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{label}: the key {quoted(key)} is given twice in one object")
        return record

    try:
        document = json.loads(text, object_pairs_hook=unique)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(document, ensure_ascii=False).encode()
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"{label}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON: {error.msg}") from None
    except UnicodeEncodeError:
        raise InputError(f"{label}: a \\u escape holds only half of a character") from None
    except ValueError:
        raise InputError(f"{label}: a number has too many digits") from None
    return document


def _depth(text: str) -> int:
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    signs = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = signs == ord('"')
    brackets = signs[~(np.logical_xor.accumulate(quotes) | quotes)]
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))
