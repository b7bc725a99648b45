"""Numbers as people write them: with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from graticule.core.values import Floats

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", re.ASCII)
_ASK = "Say which is the decimal mark (decimal=',', or --decimal ,) or write it without groups"


class Numeric(str):
    """The text of a cell that a workbook holds as a number. No decimal mark applies to it."""

    __slots__ = ()


def _plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("\u2212", "-")


def is_numeral(text: str) -> bool:
    """Whether a text is a number in some notation."""
    plain = _plain(text)
    return bool((_NUMBER.fullmatch(plain) and plain[-1] != ",") or _GROUPED.fullmatch(plain))


def mark_shown(cell: str) -> str:
    """The decimal mark of a number, such as 0,5, in which it cannot be grouping thousands."""
    mark = "," if cell.rfind(",") > cell.rfind(".") else "." * ("." in cell)
    shows = mark and not isinstance(cell, Numeric) and not _AMBIGUOUS.fullmatch(cell)
    return mark if shows and is_numeral(cell) else ""


def plain_numbers(text: str, mark: str, separator: str, columns: Sequence[int]) -> Floats | None:
    r"""Some columns of lines that are not blank, as `Notation.parse` reads them; or else None.

    Every cell of those columns must be a finite number in ASCII, with no mark but ``mark``.

    >>> plain_numbers("a;0,5\nb;-2\n", ",", ";", [1]).tolist()
    [[0.5], [-2.0]]
    """
    if mark != ".":
        text = text.replace(".", "?")
    if mark == "," != separator:
        text = text.replace(",", ".")
    try:
        lines = text.split("\n")
        numbers = np.loadtxt(lines, delimiter=separator, comments=None, usecols=columns, ndmin=2)
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


class Notation(NamedTuple):
    """A table's decimal mark, or "" if the table does not show it; ``stated`` if the user did."""

    mark: str
    stated: bool = False

    @classmethod
    def shown_by(cls, cells: Iterable[str], separator: str) -> "Notation":
        """The mark of those numbers, such as 0,5, in which it cannot be grouping thousands."""
        marks = set(map(mark_shown, cells)) - {""}
        if "." in marks and separator == ",":
            return cls(".")
        if marks:
            return cls(marks.pop() if len(marks) == 1 else "")
        return cls("," if separator == ";" else ".")

    def parse(self, text: str) -> float:
        """A finite number, or a `ValueError` that says what is wrong with the text."""
        plain = _plain(text)
        grouped = None if isinstance(text, Numeric) else _GROUPED.fullmatch(plain)
        if grouped and (grouped[1] != self.mark or grouped[2] or grouped[3]):
            # 1,234.5, 1,234,567 and 1 234 can be read in only one way; 1,234 cannot.
            certain = grouped[2] or grouped[3] or grouped[1] in "' "
            settled = grouped[1] != self.mark if self.stated else certain
            if not settled:
                raise ValueError(f"{text!r:.40} may or may not have a thousands separator. {_ASK}")
            plain = plain.replace(grouped[1], "")
        elif not _NUMBER.fullmatch(plain):
            raise ValueError(f"{text!r:.40} is not a number" if text else "the cell is empty")
        if not math.isfinite(number := float(plain.replace(",", "."))):
            raise ValueError(f"{text!r:.40} is too large")
        return number
