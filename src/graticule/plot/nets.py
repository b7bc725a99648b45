"""A net's elementary intervals."""

import itertools

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from graticule.checking.t_value import t_value
from graticule.core.arguments import whole
from graticule.core.errors import InvalidArgument
from graticule.core.inference import claims_of_each
from graticule.core.net_property import NetProperty
from graticule.digital.digits import digits_within
from graticule.plot.colouring import COLOURS, colouring_by
from graticule.plot.figures import Canvas, footnote, panel_rows, root
from graticule.plot.grids import Lines
from graticule.plot.panels import CENTRED, MAX_LINES, Plane, label_outer
from graticule.plot.subjects import Columns, Drawable, Names, Subject, centred, subject_of


def intervals(
    design: Drawable,
    columns: Columns = None,
    *,
    base: int | None = None,
    by: str | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """Two columns of a net, with a panel for each shape of its smallest evenly filled intervals.

    The t of those two columns is found by counting, so it may be smaller than the net's own.

    Parameters
    ----------
    design
        A design; a plan, whose axes are in real units; a table from `graticule.read`; or an array.
    columns
        Two columns, by index or name: by default the first two.
    base
        The net's base. It is needed only if no net is claimed.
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
        Where the intervals are too fine to see, the panels show a corner of the square.

    Raises
    ------
    InvalidArgument
        If there are not two columns, the base is not known, or the number of runs is not a power of
        it.

    See Also
    --------
    stratification : The grids that any design claims of two columns.
    graticule.t_value : The t of all the columns.

    References
    ----------
    Niederreiter, H. (1992). Random Number Generation and Quasi-Monte Carlo Methods. SIAM,
    Philadelphia. Nets and their elementary intervals.

    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> [ax.get_title() for ax in plot.intervals(gr.net(gr.faure(3), 2)).axes]
    ['9 x 1 cells', '3 x 3 cells', '1 x 9 cells']
    """
    subject = subject_of(design, names)
    chosen = subject.columns(columns, default=2, most=2)
    if len(chosen) < 2:
        raise InvalidArgument("intervals are drawn in two columns. For one, draw a projection.")
    base = _claimed_base(subject) if base is None else whole("base", base, minimum=2)
    t, m = t_value(subject.points[:, list(chosen)], base), digits_within(subject.runs, base)
    zoom = 0
    while m - t - 2 * zoom > 1 and base ** (m - t - 2 * zoom) > MAX_LINES:
        zoom += 1
    side = 1 / base**zoom

    groups = subject.grouping(by)
    plane = Plane(subject, chosen, colouring_by(groups, subject.runs))
    if not all(subject.levels[column] for column in chosen):
        plane.places = centred(plane.places, subject.runs)
        plane.notes.append(CENTRED)
    depths = range(zoom, m - t - zoom + 1)
    figure, panels = panel_rows(figure, len(depths), key=groups is not None)
    for ax, depth in zip(itertools.chain(*panels), depths, strict=True):
        across, up = base ** (m - t - depth), base**depth
        title = f"{across:,} x {up:,} cells"
        plane.draw(ax, Lines((across, up)), title=title, inches=2.2, window=((0, side), (0, side)))
        ax.add_patch(Rectangle((0, 0), 1 / across, 1 / up, fc=COLOURS[5], alpha=0.35, zorder=0))
    if zoom:
        plane.notes.append(f"Only the corner of side 1/{base**zoom:,} is shown.")
    held = f"{base**t:,} of the {subject.runs:,} runs"
    figure.suptitle(f"A ({t}, {m}, 2)-net in base {base}: every cell holds {held}", fontsize=11)
    label_outer(panels)
    plane.colouring.key(figure)
    footnote(figure, plane.notes)
    return root(figure)


def _claimed_base(subject: Subject) -> int:
    for claim in claims_of_each(None, subject.claims, subject.runs):
        if isinstance(claim, NetProperty):
            return claim.base
    raise InvalidArgument("no net is claimed, so base must be given. inspect finds which work.")
