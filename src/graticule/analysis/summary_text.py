"""An analysis as it is printed."""

import functools
import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from graticule.analysis.effects import Effect
from graticule.core.wording import listed

if TYPE_CHECKING:
    from graticule.analysis.findings import ResponseAnalysis

_wrapped = functools.partial(textwrap.fill, width=96, break_on_hyphens=False)
_MOST_SECOND_ORDER = 10
_MOST_ALIASES = 3

_EFFECTS = (
    "An effect is the change from a factor's low end to its high end, or from a category's first "
    "level."
)
_SECOND_ORDER = (
    "a^2 is the average at the ends less the middle, and a*b is half the change in a's effect from "
    "b's low end to its high end."
)
_ERRORS = (
    "The effects' standard errors treat what the polynomial misses as random noise. For a model "
    "without noise they only show how much it misses, and are not confidence limits."
)
_INDICES = (
    "An index is the share of an emulator's variance that is due to a factor alone (first-order), "
    "or with its interactions (total)."
)


def analysis_text(responses: Sequence["ResponseAnalysis"]) -> str:
    """Each response's report, then the notes on them all, and what the figures mean."""
    shown = [term for response in responses for term in terms_shown(response)]
    key = [_EFFECTS] * bool(shown) + [_SECOND_ORDER] * any(len(t.factors) > 1 for t in shown)
    key += [_ERRORS] * any(term.standard_error > 0 for term in shown)
    key += [_INDICES] * any(map(index_rows, responses))
    shared = [note for note in responses[0].notes if all(note in each.notes for each in responses)]
    parts = [response_text(response, without=shared) for response in responses]
    parts += [_notes(shared, ""), _wrapped(" ".join(key))]
    return "\n\n".join(filter(None, parts))


def response_text(response: "ResponseAnalysis", without: Sequence[str] = ()) -> str:
    """The mean, the indices, the effects and the notes of one response."""
    notes = [_notes([note for note in response.notes if note not in without], "  ")]
    blocks = [[heading_of(response)], _indices(response), _effects(response), notes]
    return "\n\n".join(filter(None, ("\n".join(block) for block in blocks)))


def _notes(notes: Iterable[str], indent: str) -> str:
    first, others = f"{indent}note: ", f"{indent}      "
    return "\n".join(
        _wrapped(note, initial_indent=first, subsequent_indent=others) for note in notes
    )


def heading_of(response: "ResponseAnalysis") -> str:
    """A response's name and mean, with any interval."""
    if not response.runs:
        return f"{response.name}: no values"
    said = mean_in_words(
        response.mean, response.standard_error, response.interval, response.confidence
    )
    return f"{response.name}: {response.runs:,} run{'s' * (response.runs > 1)}, {said}"


def mean_in_words(
    mean: float, error: float | None, interval: tuple[float, float] | None, confidence: float
) -> str:
    """A mean to four digits or, with a standard error, to that error's second significant digit."""
    if error is None or interval is None:
        return f"mean {_figure(mean, abs(mean), 4)}"
    scale = max(error, abs(mean) * 1e-12)
    centre, spread, low, high = (_figure(each, scale, 2) for each in (mean, error, *interval))
    level = f"{confidence * 100:.10g}%"
    return f"mean {centre} (standard error {spread}, {level} interval {low} to {high})"


def index_rows(response: "ResponseAnalysis") -> list[tuple[str, float, float]]:
    """Each factor or tied set that has indices, with both of them. The largest total is first."""
    sets = {name: names for names in response.together for name in names}
    rows = {
        f"{listed(sets[name])} together" if name in sets else name: (first, response.total[name])
        for name, first in response.first_order.items()
        if not math.isnan(first)
    }
    return sorted(((name, *pair) for name, pair in rows.items()), key=lambda row: -round(row[2], 2))


def terms_shown(response: "ResponseAnalysis") -> list[Effect]:
    """The main effects, and then the largest others that are over two standard errors."""
    known = [term for term in response.terms.values() if not math.isnan(term.estimate)]
    others = [term for term in known if len(term.factors) > 1 and not _is_within_error(term)]
    others.sort(key=lambda term: -float(f"{abs(term.estimate):.6g}"))
    return [term for term in known if len(term.factors) == 1] + others[:_MOST_SECOND_ORDER]


def terms_not_shown(response: "ResponseAnalysis") -> str:
    """A clause on the other terms that have an estimate, or an empty text if there are none."""
    shown = {term.name for term in terms_shown(response)}
    rest = [
        t for t in response.terms.values() if t.name not in shown and not math.isnan(t.estimate)
    ]
    small = sum(map(_is_within_error, rest))
    exact = not any(term.standard_error > 0 for term in rest)
    counts = {
        "smaller": len(rest) - small,
        "at 0" if exact else "within 2 standard errors of 0": small,
    }
    said = [f"{n} second-order term{'s' * (n > 1)} {what}" for what, n in counts.items() if n]
    return f"not shown: {listed(said)}" if said else ""


def fit_in_words(fit: float) -> str:
    """A cross-validated share of variance, rounded down so that it never flatters."""
    return "not cross-validated" if math.isnan(fit) else f"cross-validated R^2 {rounded_down(fit)}"


def rounded_down(fit: float) -> str:
    """Two decimals of a share."""
    return f"{math.floor(fit * 100 + 1e-9) / 100:.2f}"


def _is_within_error(term: Effect) -> bool:
    return not term.estimate or abs(term.estimate) <= 2 * term.standard_error


def _indices(response: "ResponseAnalysis") -> Iterator[str]:
    if rows := index_rows(response):
        doubt = "" if response.trusted else "; not to be trusted"
        yield f"  Indices ({fit_in_words(response.emulator_fit)}{doubt})"
        cells = [(name, f"{first:.2f}", f"{total:.2f}") for name, first, total in rows]
        yield from _aligned([("factor", "first-order", "total"), *cells])


def _effects(response: "ResponseAnalysis") -> Iterator[str]:
    if not (terms := terms_shown(response)):
        return
    largest = max(abs(term.estimate) for term in terms)
    cells = [
        (term.name, _figure(term.estimate, largest, 3), _figure(term.standard_error, largest, 3))
        for term in terms
    ]
    yield f"  Effects ({fit_in_words(response.effects_fit)})"
    lines = _aligned([("term", "effect", "standard error"), *cells])
    for line, aliases in zip(lines, [(), *(term.aliases for term in terms)], strict=True):
        more = len(aliases) - _MOST_ALIASES
        named = [*aliases[:_MOST_ALIASES], *[f"{more} more"] * (more > 0)]
        yield line + f"  aliased with {listed(named)}" * bool(named)
    if rest := terms_not_shown(response):
        yield f"  ({rest})"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield f"  {name:<{first}}" + "".join(map(str.rjust, cells, (n + 3 for n in others)))


def _figure(value: float, scale: float, digits: int) -> str:
    """A number to the decimal place that gives ``scale`` so many digits."""
    if math.isnan(value):
        return "none"
    if not scale or not 1e-6 < scale < 1e9:
        extra = math.ceil(math.log10(abs(value) / scale)) if scale and abs(value) > scale else 0
        return f"{value:.{digits + extra}g}"
    return f"{value:z.{max(digits - 1 - math.floor(math.log10(scale)), 0)}f}"
