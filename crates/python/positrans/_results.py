"""From the engine's answers to Python's values."""

import html
import json
import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from . import _engine
from ._arguments import converted

_FLAG = re.compile(r"(?<![^ (])--(?=[a-z]{3})(?!json|dot|exp|log|sum|abs|m(?:in|ax)\()([a-z]+(?:-[a-z]+)*)(?![\w(])")
_TEXTS = {"file", "formula", "stuck_at"}
_NUMBER = re.compile(r"-?\d+(/\d+)?")


def spelled(text: str) -> str:
    """A message, with the flags of the command line as keyword arguments."""
    text = re.sub(r"--totals (yes|no)", lambda flag: f"`totals={flag[1] == 'yes'}`", text)
    text = re.sub(r"--param\b", "`params`", text).replace("--on ", "`on` ")
    text = text.replace("say --row-labels no", "pass its `.to_numpy()`")
    return _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", text).replace("--json", "the result")


def warn(note: str) -> None:
    warnings.warn(spelled(note.partition(": ")[2]), stacklevel=4)


def array(rows: list[list[Any]]) -> np.ndarray[Any, Any]:
    """Of 64-bit integers where they will do, and otherwise of objects."""
    fits = all(isinstance(x, int) and abs(x) < 2**63 for row in rows for x in row)
    return np.array(rows, dtype=np.int64 if fits else object)


def _value(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _value(key, item) for key, item in value.items()}
    if isinstance(value, list):
        items = [_value("", item) for item in value]
        return array(items) if key == "table" else np.array(items, dtype=float) if key == "eigenvalues" else items
    return _engine.number(value) if isinstance(value, str) and key not in _TEXTS and _NUMBER.fullmatch(value) else value


class Result:
    """An answer. Its attributes are the keys of the command's JSON, with exact numbers as `int` or `Fraction`.

    It prints as the command does. `vars(result)` lists what it has. It is false if the command would not exit with 0,
    and equal to a result that says the same.
    """

    __slots__ = ("__dict__", "_holds", "_plot", "_text")

    def __init__(self, text: str, fields: dict[str, Any], plot: str | None = None, holds: bool = True) -> None:
        self._text, self._plot, self._holds = text, plot, holds
        vars(self).update(fields)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}; it has {', '.join(vars(self))}")

    def __bool__(self) -> bool:
        return getattr(self, "_holds", True)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return _plain(self) == _plain(other)

    def __hash__(self) -> int:
        return hash(frozenset(vars(self)))

    def __repr__(self) -> str:
        return self._text

    def _repr_svg_(self) -> str | None:
        return self._plot

    def _repr_html_(self) -> str:
        plot = self._plot[self._plot.index("<svg") :] if self._plot else ""
        return f'{plot}<pre style="white-space: pre-wrap">{html.escape(self._text)}</pre>'


def _plain(result: Result) -> dict[str, Any]:
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in vars(result).items()}


def ask(question: str, arguments: dict[str, Any]) -> Result:
    """Puts a question. `certificate` may be True, for its text, or a path; `out` is a path for the plot."""
    wanted = arguments.pop("certificate", None) or arguments.pop("out", None)
    path = None if wanted is None or wanted is True else Path(wanted).resolve()
    if path and (not path.parent.is_dir() or (path.exists() and not path.is_file())):
        raise ValueError(f"cannot write {wanted}: it is not a file in a folder that exists")
    if path:
        _engine.require_writable(path)
    text, fields, attachment, holds = _engine.answer(question, converted({**arguments, "certificate": bool(wanted)}))
    key = "plot" if question == "spectrum" else "certificate"
    result = Result(spelled(text), _value("", json.loads(fields)), attachment if key == "plot" else None, holds)
    if path and attachment:
        _engine.write(path, attachment)
    if wanted:
        setattr(result, key, os.fspath(wanted) if path and attachment else attachment)
    return result
