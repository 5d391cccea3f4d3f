"""Turns Spark's options, and the job file that they may name, into the command's flags."""

import ast
import re
import tomllib
from collections.abc import Mapping

from ._command import MfrecError
from ._store import Store

Flags = dict[str, str | list[str]]

REPEATABLE = {
    "carry",
    "copybook",
    "count",
    "define",
    "exclude",
    "field",
    "include",
    "length",
    "null-if",
    "parent",
    "replace",
    "select",
    "when",
    "where",
}

REFUSED = {
    "auto": "each partition could decide otherwise; run mfrec detect once, and pass on what it finds",
    "format": "the rows go to and come from Spark; write the DataFrame in the format that you want",
    "limit": "it would apply to each partition; use DataFrame.limit",
    "max-errors": "it would apply to each partition; set rejects, and count the lines that it gets",
    "output": "name the folder in save()",
    "range": "the ranges are worked out for you; set split-size",
    "size": "set split-size",
    "skip": "it would apply to each partition; set with-record-number, and filter on _record",
    "tables": "a DataFrame is one table; select a record type, or explode an array",
} | dict.fromkeys(["help", "sources", "stdin-name", "stdin-size"], "it is for the command line only")

# A job file may also serve the command line, where it says what to write.
_IGNORED_IN_JOB_FILE = {"format", "output", "size"}

_UNITS = {"": 0, "k": 10, "m": 20, "g": 30, "t": 40}


def parse(options: Mapping[str, object]) -> tuple[Flags, Store]:
    """Returns the flags, of which those in options win over the job file's, and the store."""
    flags: Flags = {}
    settings = {}
    for key, value in sorted(options.items(), key=lambda option: _natural(option[0])):
        if key.lower().startswith("fs."):
            settings[key[3:].lower()] = _text(value)
            continue
        name = re.sub(r"[.:]\d+$", "", key.lower()).replace("_", "-")
        if name in REPEATABLE:
            flags[name] = [*flags.get(name, []), *_values(value)]
        elif name in flags:
            raise MfrecError(f"option {name} takes one value")
        else:
            flags[name] = _text(value)
    store = Store(settings)
    if config := take(flags, "config"):
        flags = _read_job_file(config, store) | flags
    for name in flags.keys() & REFUSED.keys():
        raise MfrecError(f"option {name} cannot be used on Spark: {REFUSED[name]}")
    return flags, store


def take(flags: Flags, name: str, default: str = "") -> str:
    """Removes and returns an option that has one value."""
    value = flags.pop(name, default)
    if not isinstance(value, str):
        raise MfrecError(f"option {name} takes one value")
    return value


def names_copybook(prefix: str) -> bool:
    """Tells the two kinds of value that the option prefix has: a path, and a number of bytes."""
    return not re.fullmatch(r"([-+]?[0-9]+)?", prefix)


def byte_count(name: str, text: str) -> int:
    match = re.fullmatch(r"(\d+)(?:([kmgt])i?)?b?", text.lower())
    if not match or int(match[1]) == 0:
        raise MfrecError(f"option {name} is {text!r}; write a number of bytes, such as 128000000 or 128M")
    return int(match[1]) << _UNITS[match[2] or ""]


def _natural(key: str) -> list[str]:
    """Sorts when.2 before when.10."""
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", key)]


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _values(value: object) -> list[str]:
    """Spark makes every option a string, so a list arrives as Python or JSON would print it."""
    if isinstance(value, str) and value.startswith(("[", "(")):
        try:
            value = ast.literal_eval(value)
        except (SyntaxError, ValueError):
            return [_text(value)]
    return [_text(item) for item in value] if isinstance(value, list | tuple) else [_text(value)]


def _read_job_file(path: str, store: Store) -> Flags:
    place = store.locate(path)
    try:
        raw = place.read()
        settings = tomllib.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except (OSError, ValueError) as error:
        raise MfrecError(f"{path}: {error}") from None
    flags: Flags = {}
    for name, value in settings.items():
        values = [_text(item) for item in (value if isinstance(value, list) else [value])]
        is_prefix_book = name == "prefix" and names_copybook(_text(value))
        if name in ("copybook", "include", "rejects") or is_prefix_book:
            values = [place.beside(item) for item in values]
        if name not in _IGNORED_IN_JOB_FILE:
            flags[name] = values if name in REPEATABLE or isinstance(value, list) else values[0]
    return flags
