"""A false claim, with the cell that shows it."""

import re
import textwrap

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from graticule.checking.ranges import Range
from graticule.checking.report import ClaimFailed, Failure, Report
from graticule.core.arguments import instance
from graticule.core.cells import cells_of
from graticule.core.errors import InvalidArgument
from graticule.core.values import Integers
from graticule.factors.kinds import Continuous
from graticule.plot.colouring import COLOURS, Colouring
from graticule.plot.figures import PLAIN, axes, footnote, root, short
from graticule.plot.grids import Lines
from graticule.plot.panels import Plane
from graticule.plot.subjects import Drawable, Names, Subject, subject_of

_MAX_CELLS, _CELLS_IN_VIEW, _MAX_NUMBERED = 64, 15, 8
_TITLE_WIDTH = 62


def failure(
    design: Drawable,
    witness: Failure | Report | ClaimFailed,
    *,
    names: Names = None,
    ax: Axes | None = None,
) -> Figure:
    """The grid of a false claim, with the offending cell marked and its runs numbered.

    Parameters
    ----------
    design
        The design, plan, table or array that was checked.
    witness
        A `Failure`; a report from `graticule.verify`, whose first failure is drawn; or the error
        from `graticule.certify`.
    names
        A name for each of the design's columns.
    ax
        Axes of your own to draw on.

    Returns
    -------
    Figure
        Runs that were not counted are grey: those of other slices, and those outside the cell in
        any third column. A fine grid is shown only around the cell.

    Raises
    ------
    InvalidArgument
        If the report has no failure, or the witness is about other points.

    See Also
    --------
    graticule.verify, graticule.inspect : Give witnesses.

    References
    ----------
    The manual, "Checking and finding by claims: Witnesses" (docs/verification.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> array = [[0.1, 0.2], [0.3, 0.7]]
    >>> print(plot.failure(array, gr.inspect(array).not_latin).axes[0].get_title())
    False: Latin
    runs 0 and 1 both have x0 in [0, 0.5),
    which should hold one run
    """
    found = _as_failure(witness)
    subject = subject_of(design, names, dict(zip(found.columns, found.levels, strict=True)))
    subject = _on_witness_ranges(subject, found)
    counted = _counted(subject, found)
    spare = [column for column in range(len(subject.names)) if column not in found.columns]
    columns = (*found.columns, *spare)[:2]
    (across, up), (right, above) = (*found.levels, 1)[:2], (*found.cell, 0)[:2]
    labels = np.zeros(subject.runs, dtype=np.int64)
    labels[list(found.inside)] = 1
    plane = Plane(attrs.evolve(subject, claims=(found.claim,)), columns, Colouring(labels, 2))

    ax = axes(ax, 5, 5.6)
    others = np.setdiff1d(plane.everything, counted)
    window = _around(right, across), _around(above, up)
    found = attrs.evolve(found, legend=attrs.evolve(found.legend, names=subject.names))
    witnessed = re.split(r"(?<=,) (?=which should)", short(found, 300))
    if len(witnessed[0]) > _TITLE_WIDTH:
        witnessed[:1] = re.split(r"(?:(?<= have)|(?<= has)) ", witnessed[0], maxsplit=1)
    said = f"False: {short(found.statement, 120)}", *witnessed
    title = "\n".join(textwrap.fill(line, _TITLE_WIDTH) for line in said)
    plane.draw(
        ax, Lines((across, up)), counted, behind=others, title=title, inches=4, window=window
    )
    corner, colour = (right / across, above / up), COLOURS[1]
    ax.add_patch(Rectangle(corner, 1 / across, 1 / up, fc=(colour, 0.18), ec=colour, lw=2))
    outward = all(subject.levels[column] for column in columns)  # Equal runs stand side by side.
    for run in found.inside if found.found <= _MAX_NUMBERED else ():
        place = plane.places[run]
        ids, lines = found.legend.ids, found.legend.lines
        label = short(ids[run]) if ids else f"line {lines[run]}" if lines else str(run)
        to_the_right = (place[0] * across % 1 < 0.5) != outward
        gap, end = (8, "left") if to_the_right else (-8, "right")
        ax.annotate(
            label, place, (gap, 0), textcoords="offset points", ha=end, va="center", **PLAIN
        )
    beyond = [
        f"{short(subject.names[column])} in cell {cell} of {levels}"
        for column, levels, cell in zip(found.columns, found.levels, found.cell, strict=True)
    ][2:]
    if others.size:
        within = f" that have {', '.join(beyond)}" if beyond else ""
        plane.notes.append(f"Counted, and in colour: {short(found.scope)}{within}.")
    footnote(ax, plane.notes)
    return root(ax)


def _on_witness_ranges(subject: Subject, found: Failure) -> Subject:
    """A subject whose ranges were guessed, on those that the witness was counted on."""
    points, factors = np.array(subject.points), list(subject.factors or ())
    for column, (factor, scale) in enumerate(zip(factors, found.legend.scales, strict=False)):
        if subject.note and factor is not None and isinstance(scale, Range):
            points[:, column] = scale.to_unit(factor.to_real(points[:, column]))
            factors[column] = Continuous("x", scale.low, scale.high, log=scale.log)
    return attrs.evolve(subject, points=points, factors=tuple(factors) or None)


def _as_failure(witness: Failure | Report | ClaimFailed) -> Failure:
    if isinstance(witness, ClaimFailed):
        return witness.failure
    if isinstance(witness, Report):
        if not witness.failures:
            raise InvalidArgument("no claim was found false, so there is no failure to draw.")
        return witness.failures[0]
    return instance("witness", witness, Failure, "verify(design, claims) gives a report to draw.")


def _counted(subject: Subject, found: Failure) -> Integers:
    """The runs in the witness's scope that are in its cell of every column past the second."""
    rows = np.asarray(found.rows)
    if rows.max() < subject.runs and max(found.columns) < len(subject.names):
        axes_hit = np.array(
            [
                cells_of(subject.points[rows, column], levels) == cell
                for column, levels, cell in zip(
                    found.columns, found.levels, found.cell, strict=True
                )
            ]
        )
        if set(rows[axes_hit.all(axis=0)].tolist()) == set(found.inside):
            counted: Integers = rows[axes_hit[2:].all(axis=0)]
            return counted
    raise InvalidArgument("the witness is not about this design: its cell holds other runs here.")


def _around(cell: int, levels: int) -> tuple[float, float]:
    """A whole axis, or of one with many cells, the part around ``cell``."""
    if levels <= _MAX_CELLS:
        return 0, 1
    first = min(max(cell - _CELLS_IN_VIEW // 2, 0), levels - _CELLS_IN_VIEW)
    return first / levels, (first + _CELLS_IN_VIEW) / levels
