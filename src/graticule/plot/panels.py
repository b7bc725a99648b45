"""One square panel: the runs of one or two columns, over a grid."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from graticule.core.cells import BELOW_ONE, cells_of
from graticule.core.values import Floats, Integers
from graticule.factors.kinds import Continuous, Factor, Integer
from graticule.plot.colouring import GREY, Colouring
from graticule.plot.figures import PLAIN, short
from graticule.plot.grids import UNCUT, Lines
from graticule.plot.subjects import Subject

MAX_DRAWN = 10_000
"""The most runs in one panel. More would only make it solid."""

MAX_LINES = 81
"""The most cells along one side that are drawn."""

CENTRED = "Runs are drawn at the centres of their finest cells."

Window = tuple[tuple[float, float], tuple[float, float]]
SQUARE: Window = ((0, 1), (0, 1))

_MAX_TICKS, _MAX_LOG_TICKS = 9, 5
_LETTERS_PER_INCH = 10
_MAX_RUG = 64


class Plane:
    """Draws one or two columns of a subject, and notes any run that it moves or leaves out.

    A single column is drawn against the order of the runs.
    """

    def __init__(self, subject: Subject, columns: Sequence[int], colouring: Colouring) -> None:
        self.subject, self.columns, self.colouring = subject, columns, colouring
        self.notes = [subject.note]
        self.everything = np.arange(subject.runs)
        self.places = subject.off_the_edges(columns)
        if not np.array_equal(self.places, subject.points[:, list(columns)]):
            self.notes.append(CENTRED)
        if len(columns) == 1:
            self.places = np.column_stack([self.places, (self.everything + 0.5) / subject.runs])
        elif all(levels := [subject.levels[column] or 0 for column in columns]):
            spread = side_by_side(self.places, levels)
            if not np.array_equal(spread, self.places):
                self.notes.append("Runs that coincide are drawn side by side.")
            self.places = spread

    def draw(
        self,
        ax: Axes,
        lines: Lines,
        rows: Integers | None = None,
        *,
        behind: Integers | None = None,
        title: str = "",
        inches: float = 2,
        window: Window = SQUARE,
    ) -> None:
        """Draw ``rows`` in colour, and those ``behind`` in grey, on a panel of some ``inches``."""
        ax.set_box_aspect(1)
        ax.grid(False)
        ax.set_title(title, fontsize=10, **PLAIN)
        self._rule(ax, lines, window)
        shown = self._visible(self.everything if rows is None else rows, window)
        others = shown[:0] if behind is None else self._visible(behind, window)
        points = inches * 72 / math.sqrt(max(len(shown), len(others) // 2, 1))
        size = float(np.clip(points * 0.3, 1.5, 3.5 + 1.5 * inches)) ** 2
        style: dict[str, Any] = {"clip_on": False, "rasterized": len(shown) + len(others) > 2000}
        if others.size:
            across, up = self.places[others].T
            ax.scatter(across, up, s=size / 3, c=GREY, lw=0, zorder=2, **style)
        for marker, chosen in self.colouring.by_marker(shown):
            ax.scatter(
                self.places[chosen, 0],
                self.places[chosen, 1],
                s=size * (0.8 if marker in "sD" else 1.1),
                c=self.colouring.colours(chosen),
                marker=marker,
                edgecolors="0.15",
                linewidths=0.5 * (size > 12),
                zorder=3,
                **style,
            )
        self._label(ax, window, inches)
        ax.set(xlim=window[0], ylim=window[1])

    def rugs(self, ax: Axes) -> None:
        """Mark where a few runs fall on each continuous axis, which shows a design to be Latin."""
        rows = self.everything
        transforms = ax.get_xaxis_transform(), ax.get_yaxis_transform()
        for column, lines, transform in zip(self.columns, _rulers(ax), transforms, strict=False):
            if len(rows) <= _MAX_RUG and self.subject.levels[column] is None:
                values, colours = self.subject.points[rows, column], self.colouring.colours(rows)
                lines(values, 0, 0.022, colors=colours.tolist(), lw=2, transform=transform)

    def _rule(self, ax: Axes, lines: Lines, window: Window) -> None:
        faint = "0.7" if lines.thick == UNCUT else "0.84"
        for cuts, shade, width in ((lines.thin, faint, 0.7), (lines.thick, "0.4", 1.0)):
            for rule, levels, (low, high), ends in zip(
                _rulers(ax), cuts, window, window[::-1], strict=True
            ):
                if round(levels * (high - low)) > MAX_LINES:
                    self.notes.append(f"Grids of over {MAX_LINES} levels are not drawn.")
                elif levels > 1:
                    edges = np.arange(round(low * levels) + 1, round(high * levels)) / levels
                    rule(edges, *ends, colors=shade, linewidths=width, zorder=1)

    def _visible(self, rows: Integers, window: Window) -> Integers:
        """Those of ``rows`` in the window, thinned if there are too many, the largest sets most."""
        if window != SQUARE:
            (low, high), places = np.transpose(window), self.places[rows]
            rows = rows[((low <= places) & (places < high)).all(axis=1)]
        if len(rows) <= MAX_DRAWN:
            return rows
        self.notes.append(f"A panel of over {MAX_DRAWN:,} runs shows a random sample of them.")
        labels = self.colouring.labels[rows] + 1
        weights = 1 / np.bincount(labels)[labels]
        # Every n-th run of a net lies in one strip, so the sample must be random.
        keys = np.random.default_rng(0).exponential(size=len(rows)) / weights
        return rows[np.argpartition(keys, MAX_DRAWN)[:MAX_DRAWN]]

    def _label(self, ax: Axes, window: Window, inches: float) -> None:
        subject = self.subject
        for axis, column, span in zip((ax.xaxis, ax.yaxis), self.columns, window, strict=False):
            factor = subject.factors[column] if subject.factors else None
            unit = f" [{short(factor.unit, 12)}]" if factor and factor.unit else ""
            letters = max(round(inches * _LETTERS_PER_INCH * 1.2), 16)
            axis.set_label_text(_wrapped(short(subject.names[column], 40), unit, letters), **PLAIN)
            _ticks(axis, *_scale(span, subject.levels[column], factor))
        if len(self.columns) == 1:
            ax.set_ylabel("run")
            _ticks(ax.yaxis, *_scale(SQUARE[1], subject.runs, None))
        labels = ax.get_xticklabels()
        widths = (
            np.array([len(label.get_text()) + 1 for label in labels]) / _LETTERS_PER_INCH / 1.15
        )
        gaps = np.diff(ax.get_xticks()) / np.ptp(window[0]) * inches
        if np.any(gaps < (widths[1:] + widths[:-1]) / 2):
            for label in labels:
                label.set(
                    rotation=90 if gaps.min() < 0.2 else 40, ha="right", rotation_mode="anchor"
                )
                label.set(va="center" if gaps.min() < 0.2 else "top")


def _wrapped(name: str, unit: str, letters: int) -> str:
    """A name and its unit, on lines that are no longer than a panel's side."""
    *lines, last = textwrap.wrap(name, letters) or [""]
    return "\n".join(
        [*lines, last + unit if len(last + unit) <= letters else f"{last}\n{unit[1:]}"]
    )


def label_outer(panels: Iterable[Sequence[Axes]]) -> None:
    """Keep the scales of rows of panels only down the left side and at the foot of each column."""
    rows = list(panels)
    for number, row in enumerate(rows):
        for place, ax in enumerate(row):
            if place:
                ax.set(ylabel="", yticks=[])
            if any(len(later) > place for later in rows[number + 1 :]):
                ax.set(xlabel="", xticks=[])


def _rulers(ax: Axes) -> tuple[Callable[..., object], Callable[..., object]]:
    """What draws lines at given places along the first axis, and along the second."""
    return ax.vlines, ax.hlines


def _scale(
    span: tuple[float, float], levels: int | None, factor: Factor | None
) -> tuple[Floats, list[str]]:
    """Where an axis has ticks, and what they say: levels or coordinates, or their real values."""
    low, high = span
    values: Floats | Integers
    if levels is not None:
        first, last = round(low * levels), round(high * levels) - 1
        count = last - first + 1
        cells = np.linspace(first, last, count if count <= _MAX_TICKS else 2).round()
        places, values = (cells + 0.5) / levels, cells.astype(np.int64)
    elif isinstance(factor, Continuous | Integer) and factor.log:
        return _log_scale(span, factor)
    elif factor is not None and not np.isfinite(factor.bounds).all():
        places = values = low + np.array([0.1, 0.5, 0.9]) * (high - low)
    else:
        places = values = np.linspace(low, high, 3)
    real = (values if factor is None else factor.to_real(places.clip(0, BELOW_ONE))).tolist()
    for digits in range(4, 18):
        texts = [_number(v, digits) if isinstance(v, float) else short(v, 12) for v in real]
        if len(set(texts)) == len(set(real)):
            break
    return places, texts


def _log_scale(span: tuple[float, float], factor: Continuous | Integer) -> tuple[Floats, list[str]]:
    """Ticks at powers of ten or, where the range has too few, at other round numbers."""
    least, most = factor.to_real(np.clip(span, 0, BELOW_ONE)).tolist()
    first, last = math.floor(math.log10(least)), math.ceil(math.log10(most))
    choices = [
        [float(f"{digit}e{power}") for power in range(first, last + 1) for digit in digits]
        for digits in ([1], [1, 3], [1, 2, 5])
    ]
    choices.append([float(f"{x:.15g}") for x in MaxNLocator(4).tick_values(least, most)])
    if isinstance(factor, Integer):
        choices = [[value for value in values if value.is_integer()] for values in choices]
    inside = [[value for value in values if least <= value <= most] for values in choices]
    ticks = next((values for values in inside if len(values) > 2), max(inside, key=len))
    ticks = ticks[:: math.ceil(len(ticks) / _MAX_LOG_TICKS) or 1]
    real = np.array(ticks, dtype=float)
    places = (
        np.mean(factor.steps.between(real, real), axis=0) if factor.steps else factor.to_unit(real)
    )
    return places, [f"{x:.12g}" if 1e-4 <= x < 1e5 else _as_power(x) for x in ticks]


def _as_power(value: float) -> str:
    return np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")


def _number(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}"


def _ticks(axis: Axis, places: Floats, texts: list[str]) -> None:
    axis.set_ticks(places, texts, fontsize=8, **PLAIN)
    axis.set_tick_params(length=2, color="0.4")


def side_by_side(places: Floats, levels: Sequence[int]) -> Floats:
    """The runs in each cell of two discrete columns, laid out in a square about its centre."""
    across, up = (cells_of(values, count) for values, count in zip(places.T, levels, strict=True))
    order = np.lexsort((across, up))
    starts = np.flatnonzero(np.diff(across[order], prepend=-1) | np.diff(up[order], prepend=-1))
    counts = np.diff(starts, append=len(order))
    ranks = np.arange(len(order)) - np.repeat(starts, counts)
    width = np.repeat(np.ceil(np.sqrt(counts)), counts)
    height = np.ceil(np.repeat(counts, counts) / width)
    steps = np.column_stack([ranks % width - (width - 1) / 2, (height - 1) / 2 - ranks // width])
    spread = places.copy()
    spread[order] += steps * 0.8 / width[:, None] / levels
    return spread
