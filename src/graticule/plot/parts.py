"""A panel for each part of a design: its slices, its other groupings, the steps of its growth."""

import itertools
from collections.abc import Iterable, Sequence

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from graticule.checking.verifier import find_failure
from graticule.core.arguments import distinct_indices
from graticule.core.claims import Latin
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.values import Integers
from graticule.plot.colouring import COLOURS, Colouring, colouring_by
from graticule.plot.figures import Canvas, canvas, footnote, panel_rows, root, short
from graticule.plot.grids import UNCUT, Lines, claimed_lines, with_parts
from graticule.plot.panels import Plane, label_outer
from graticule.plot.subjects import Columns, Drawable, Names, Subject, subject_of

USUAL_PANELS, MAX_PANELS, MAX_TABLE_SIDE = 8, 16, 6


def slices(
    design: Drawable,
    columns: Columns = None,
    *,
    by: str | None = None,
    which: Iterable[int] | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """The whole design, and beside it each slice on its own grid.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two.
    by
        The grouping whose sets get a panel each. By default it is the slices, layers or batches.
    which
        Up to 16 sets to show, counted from 0. By default, the first 8.
    names
        A name for each of the design's columns.
    figure
        An empty figure or subfigure of your own to draw on, best with ``layout="constrained"``.

    Returns
    -------
    Figure
        A panel is titled Latin if counting shows that it is, in the columns drawn.

    Raises
    ------
    InvalidArgument
        If the design has no such grouping, column or set.

    See Also
    --------
    table : Slices in rows and columns.
    growth : The runs so far, after each set.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> [ax.get_title() for ax in plot.slices(gr.sliced_lhd([3, 5], 2)).axes]
    ['all 8 runs: Latin', 'slice 0, 3 runs: Latin', 'slice 1, 5 runs: Latin']
    """
    subject = subject_of(design, names)
    groups = _required(subject.grouping(by), "slices")
    shown = _positions(which, groups, range(min(len(groups), USUAL_PANELS)))
    plane = _plane(subject, columns, groups)
    high = 1 if len(shown) < 4 else 2 if len(shown) <= 8 else 4
    wide, inches = -(-len(shown) // high), 2.7 if high == 1 else 2.1
    figure = canvas(figure, (high + wide) * inches + 0.6, high * inches + 0.7)
    cells = figure.add_gridspec(high, wide + 1, width_ratios=[high * 1.05 - 0.05] + [1] * wide)
    whole = figure.add_subplot(cells[:, 0])
    title = _described(plane, f"all {_runs(subject.runs)}", plane.everything)
    lines = with_parts(subject, plane.columns, groups)
    plane.draw(whole, lines, title=title, inches=high * inches)
    plane.rugs(whole)
    for place, position in enumerate(shown):
        ax = figure.add_subplot(cells[place // wide, 1 + place % wide])
        _draw_set(ax, plane, groups, position, inches)
        ax.set(xlabel="", ylabel="", xticks=[], yticks=[])
    if len(shown) < len(groups):
        plane.notes.append(f"Of {short(groups, 60)}, {len(shown)} are shown.")
    if len(shown) < len(groups) or plane.colouring.labels.min() < 0:
        plane.colouring.key(figure)
    footnote(figure, plane.notes)
    return root(figure)


def table(
    design: Drawable,
    columns: Columns = None,
    *,
    by: Iterable[str] | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """Two groupings that cross, as a table of panels, with each row and column joined at its end.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two.
    by
        The names of the groupings that go down and across. By default they are "row" and "column",
        or else the first two that cross.
    names
        A name for each of the design's columns.
    figure
        An empty figure or subfigure of your own to draw on, best with ``layout="constrained"``.

    Returns
    -------
    Figure
        The corner holds the whole design. Of a larger table, the first 6 rows and columns are
        shown.

    Raises
    ------
    InvalidArgument
        If there are not two groupings with some runs wherever a row meets a column.

    See Also
    --------
    graticule.bisliced_lhd : Builds such a design.
    groupings : Any number of groupings.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> [ax.get_title() for ax in plot.table(gr.bisliced_lhd(3, 2, 2, 2)).axes][:3]
    ['slice 0, 3 runs: Latin', 'slice 1, 3 runs: Latin', 'row 0, 6 runs: Latin']
    """
    subject = subject_of(design, names)
    rows, across, cells = _crossing(subject, by)
    plane = _plane(subject, columns, cells)
    high, wide = (min(len(groups), MAX_TABLE_SIDE) for groups in (rows, across))
    figure = canvas(figure, (wide + 1) * 2.1 + 0.4, (high + 1) * 2.2 + 0.4)
    panels = figure.subplots(high + 1, wide + 1, squeeze=False)
    for row, column in itertools.product(range(high), range(wide)):
        _draw_set(panels[row, column], plane, cells, row * len(across) + column, 1.9)
    for margin, groups in ((panels[:-1, -1], rows), (panels[-1, :-1], across)):
        for position, ax in enumerate(margin):
            _draw_set(ax, plane, groups, position, 1.9)
    title = _described(plane, f"all {_runs(subject.runs)}", plane.everything)
    plane.draw(panels[-1, -1], claimed_lines(subject, plane.columns), title=title, inches=1.9)
    for ax in (*panels[:, -1], *panels[-1]):
        ax.set_facecolor("#F6F4EC")
    if (high, wide) != (len(rows), len(across)):
        plane.notes.append(f"The whole table is {len(rows):,} x {len(across):,} {cells.plural}.")
    label_outer(panels)
    footnote(figure, plane.notes)
    return root(figure)


def groupings(
    design: Drawable,
    columns: Columns = None,
    *,
    by: Iterable[str] | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """The same runs divided in several ways: a line of panels for each grouping, up to 6 of each.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two.
    by
        The groupings to show, by default all. The first gives the colours.
    names
        A name for each of the design's columns.
    figure
        An empty figure or subfigure of your own to draw on, best with ``layout="constrained"``.

    Returns
    -------
    Figure
        A panel is titled Latin if counting shows that it is.

    Raises
    ------
    InvalidArgument
        If the design has no such grouping.

    See Also
    --------
    table : Where the sets of two groupings meet.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> design = gr.crossed_lhd(1, [2, 2, 2], 2, names=["site", "oven", "day"])
    >>> [ax.get_title() for ax in plot.groupings(design, by=["day", "site"]).axes][1:3]
    ['day 1, 4 runs: Latin', 'site 0, 4 runs: Latin']
    """
    subject = subject_of(design, names)
    _required(subject.grouping(None), "groupings")
    chosen = subject.groups if by is None else subject.groupings(by)
    shown = chosen[:MAX_TABLE_SIDE]
    plane = _plane(subject, columns, shown[0])
    wide = min(max(map(len, shown)), MAX_TABLE_SIDE)
    figure = canvas(figure, wide * 2.1 + 1.6, len(shown) * 2.2 + 0.5)
    grid, panels = figure.add_gridspec(len(shown), wide), []
    for line, groups in enumerate(shown):
        panels.append([figure.add_subplot(grid[line, at]) for at in range(min(len(groups), wide))])
        for position, ax in enumerate(panels[-1]):
            _draw_set(ax, plane, groups, position, 1.9)
        if len(groups) > wide:
            plane.notes.append(f"Of {short(groups, 60)}, {wide} are shown.")
    if len(shown) < len(chosen):
        plane.notes.append(f"These are the first {len(shown)} of {len(chosen)} groupings.")
    label_outer(panels)
    plane.colouring.key(figure)
    footnote(figure, plane.notes)
    return root(figure)


def growth(
    design: Drawable,
    columns: Columns = None,
    *,
    by: str | None = None,
    which: Iterable[int] | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """The runs so far, after each of some batches, layers, slices, or the sets named ``by``.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two.
    by
        The grouping whose sets are added in turn. By default it is the batches, layers or slices.
    which
        Up to 16 sets after which to draw a panel, counted from 0. By default all are drawn if there
        are up to 8. Otherwise they are the 1st, 2nd, 4th and so on, and the last.
    names
        A name for each of the design's columns.
    figure
        An empty figure or subfigure of your own to draw on, best with ``layout="constrained"``.

    Returns
    -------
    Figure
        A panel is titled Latin if counting shows that it is, in the columns drawn.

    Raises
    ------
    InvalidArgument
        If the design has no such grouping, column or set.

    See Also
    --------
    slices : Each set by itself.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> [ax.get_title() for ax in plot.growth(gr.sfflhd(4, 2, batches=3)).axes]
    ['to batch 0, 4 runs: Latin', 'to batch 1, 8 runs: Latin', 'to batch 2, 12 runs']
    """
    subject = subject_of(design, names)
    groups = _required(subject.grouping(by, ("batch", "layer", "slice")), "batches or layers")
    steps = sorted(_positions(which, groups, _doubling(len(groups))))
    plane = _plane(subject, columns, groups)
    entered = plane.colouring.labels
    figure, panels = panel_rows(figure, len(steps), key=True)
    for ax, before, step in zip(itertools.chain(*panels), [-1, *steps], steps, strict=False):
        rows = np.flatnonzero((entered >= 0) & (entered <= step))
        if len(groups) > len(COLOURS):
            plane.colouring = Colouring(1 * (entered > before), 2, "", ["earlier", "new"])
        lines = claimed_lines(subject, plane.columns, groups.select([step]))
        name = f"{short(groups.name)} {groups.numbers[step]}, {_runs(len(rows))}"
        if len(rows) > groups.sizes[step] or groups.name != "layer":
            finest = (len(rows), len(rows) if len(plane.columns) == 2 else 1)
            name, lines = f"to {name}", Lines(lines.thin, finest if _latin(plane, rows) else UNCUT)
        plane.draw(ax, lines, rows, title=_described(plane, name, rows), inches=2.4)
    label_outer(panels)
    plane.colouring.key(figure)
    footnote(figure, plane.notes)
    return root(figure)


def _required(groups: Groups | None, what: str) -> Groups:
    if groups is None:
        raise InvalidArgument(
            f"this picture needs {what}. Without any, draw a projection or pairs."
        )
    return groups


def _crossing(subject: Subject, by: Iterable[str] | None) -> tuple[Groups, Groups, Groups]:
    """A table's rows, its columns, and the sets in which they meet, row by row."""
    if by is None and {"row", "column"} <= {groups.name for groups in subject.groups}:
        by = ("row", "column")
    candidates = subject.groups if by is None else subject.groupings(by)
    if len(candidates) < 2 or (by is not None and len(candidates) > 2):
        raise InvalidArgument(
            "a table needs rows and columns of slices, as bisliced_lhd makes, or two other "
            "groupings that cross."
        )
    for rows, across in itertools.combinations(candidates, 2):
        down, along = rows.labels(subject.runs), across.labels(subject.runs)
        inside = np.flatnonzero((down >= 0) & (along >= 0))
        crossed = (down * len(across) + along)[inside]
        if np.unique(crossed).size == len(rows) * len(across):
            name = "part" if len(subject.groups) > 2 else "slice"
            cells = Groups.from_labels(name, crossed).moved(inside)
            same = (own for own in subject.groups if attrs.evolve(cells, name=own.name) == own)
            return rows, across, max(same, key=lambda own: own.name == "slice", default=cells)
    raise InvalidArgument("a table needs some runs wherever a row meets a column.")


def _positions(which: Iterable[int] | None, groups: Groups, usual: Sequence[int]) -> Sequence[int]:
    positions = usual if which is None else distinct_indices("which", which, len(groups))
    if len(positions) > MAX_PANELS:
        raise InvalidArgument(f"which takes at most {MAX_PANELS} numbers, not {len(positions)}.")
    return positions


def _doubling(count: int) -> list[int]:
    """The positions of the 1st, 2nd, 4th, ... and last of ``count`` sets, or of all if few."""
    if count <= USUAL_PANELS:
        return list(range(count))
    powers = range((count - 1).bit_length())
    stride = -(-len(powers) // (USUAL_PANELS - 1))
    return [*(2**power - 1 for power in powers[::stride]), count - 1]


def _plane(subject: Subject, columns: Columns, groups: Groups) -> Plane:
    chosen = subject.columns(columns, default=2, most=2)
    return Plane(subject, chosen, colouring_by(groups, subject.runs))


def _draw_set(ax: Axes, plane: Plane, groups: Groups, position: int, inches: float) -> None:
    rows = groups[position]
    lines = claimed_lines(plane.subject, plane.columns, groups.select([position]))
    name = f"{short(groups.name, 12)} {groups.numbers[position]}, {_runs(len(rows))}"
    plane.draw(ax, lines, rows, title=_described(plane, name, rows), inches=inches)


def _latin(plane: Plane, rows: Integers) -> bool:
    return find_failure(plane.subject.points[rows[:, None], list(plane.columns)], Latin()) is None


def _described(plane: Plane, name: str, rows: Integers) -> str:
    """A panel's title, which says so if its runs are Latin in the columns shown."""
    return f"{name}: Latin" if _latin(plane, rows) else name


def _runs(count: int) -> str:
    return f"{count:,} run{'s' * (count != 1)}"
