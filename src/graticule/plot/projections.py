"""Projections on pairs of factors, with the claimed grids."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from graticule.plot.colouring import colouring_by
from graticule.plot.figures import Canvas, axes, canvas, footnote, root
from graticule.plot.grids import with_parts
from graticule.plot.panels import Plane, label_outer
from graticule.plot.subjects import Columns, Drawable, Names, subject_of

MAX_COLUMNS = 12


def projection(
    design: Drawable,
    columns: Columns = None,
    *,
    by: str | None = None,
    names: Names = None,
    ax: Axes | None = None,
) -> Figure:
    """The runs in two factors, over the grids that are claimed of them.

    Thin lines are each factor's finest claimed levels. Thick lines are a grid that the two fill
    evenly together or, if none is claimed, the levels of each of some equal slices or batches.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two. One is drawn against run order.
    by
        The sets that give colours and markers, such as "slice", "row" or "none". By default they
        are its slices, layers or batches.
    names
        A name for each of the design's columns.
    ax
        Axes of your own to draw on.

    Returns
    -------
    Figure
        A new figure, or the one that ``ax`` is in.

    Raises
    ------
    InvalidArgument
        If the design has no such column or grouping, or more than two columns are named.

    See Also
    --------
    pairs : Every pair of factors.
    save : Writes the figure to a file.

    Notes
    -----
    These hold of every picture of runs. A panel shows at most 10,000 runs: a random sample, the
    same each time. A grid of more than 81 levels has no lines. Runs on the edges of cells, as an
    unscrambled net's are, are drawn at the centres, and the picture says so.

    Up to eight sets get Okabe and Ito's colours, which suit colour-blind readers, and more get a
    scale from dark to light. A run in no set is grey. Names are plain text, so a dollar sign starts
    no formula. Nothing uses pyplot: for a window, make the figure with pyplot and pass it in.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> figure = plot.projection(gr.latin_hypercube(16, 3, strength=2), [0, 2])
    >>> figure.axes[0].get_ylabel()
    'x2'
    """
    subject = subject_of(design, names)
    chosen, groups = subject.columns(columns, default=2, most=2), subject.grouping(by)
    plane = Plane(subject, chosen, colouring_by(groups, subject.runs))
    ax = axes(ax, 4.6 if groups is None else 5.6, 4.6)
    plane.draw(ax, with_parts(subject, chosen, groups), inches=3.5)
    plane.rugs(ax)
    plane.colouring.key(ax)
    footnote(ax, plane.notes)
    return root(ax)


def pairs(
    design: Drawable,
    columns: Columns = None,
    *,
    by: str | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """A `projection` for every pair of factors.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Up to 12 columns, by index or name. By default all, or the first 12.
    by
        The grouping that gives colours and markers, or "none". By default it is the slices, layers
        or batches.
    names
        A name for each of the design's columns.
    figure
        An empty figure or subfigure of your own to draw on, best with ``layout="constrained"``.

    Returns
    -------
    Figure
        The panels form a lower triangle.

    Raises
    ------
    InvalidArgument
        If the design has no such column or grouping, or more than 12 columns are named.

    See Also
    --------
    projection : One pair, with an explanation of the lines.
    save : Writes the figure to a file.

    References
    ----------
    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> len(plot.pairs(gr.sliced_lhd([4, 4], 4)).axes)
    6
    """
    subject = subject_of(design, names)
    chosen = subject.columns(columns, default=MAX_COLUMNS, most=MAX_COLUMNS)
    groups = subject.grouping(by)
    colouring = colouring_by(groups, subject.runs)
    side = max(len(chosen) - 1, 1)
    inches = max(3.6 / side**0.5, 1.5)
    figure = canvas(figure, side * inches + 0.8 + (groups is not None), side * inches + 0.9)
    cells = figure.add_gridspec(side, side)
    panels, notes = [], []
    for row in range(side):
        panels.append([figure.add_subplot(cells[row, place]) for place in range(row + 1)])
        for across, ax in zip(chosen, panels[row], strict=False):
            pair = (across, *chosen[row + 1 : row + 2])
            plane = Plane(subject, pair, colouring)
            plane.draw(ax, with_parts(subject, pair, groups), inches=inches)
            notes += plane.notes
    if columns is None and len(chosen) < len(subject.names):
        notes.append(f"These are the first {len(chosen)} of {len(subject.names):,} factors.")
    label_outer(panels)
    colouring.key(figure)
    footnote(figure, notes)
    return root(figure)
