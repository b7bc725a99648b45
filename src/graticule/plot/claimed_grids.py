"""Every finest grid that two columns are claimed to fill."""

import itertools

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from graticule.core.errors import InvalidArgument
from graticule.plot.colouring import COLOURS, colouring_by
from graticule.plot.figures import Canvas, footnote, panel_rows, root
from graticule.plot.grids import Lines, finest_grids
from graticule.plot.panels import Plane, label_outer
from graticule.plot.subjects import Columns, Drawable, Names, subject_of


def stratification(
    design: Drawable,
    columns: Columns = None,
    *,
    by: str | None = None,
    names: Names = None,
    figure: Canvas | None = None,
) -> Figure:
    """Two columns, with a panel for each finest grid that they are claimed to fill evenly.

    Parameters
    ----------
    design
        As for `projection`. A strong array, refined or not, has several such grids.
    columns
        Two columns, by index or name: by default the first two.
    by, names, figure
        As for `pairs`.

    Returns
    -------
    Figure
        One cell of each grid is shaded, and each title says how many runs a cell holds.

    Raises
    ------
    InvalidArgument
        If no grid is claimed of those columns.

    See Also
    --------
    intervals : The same for a net, with its grids found by counting.

    References
    ----------
    He, Y. and Tang, B. (2013). Strong orthogonal arrays and associated Latin hypercubes for
    computer experiments. Biometrika 100, 254-260. The grids of a strong array.

    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> [ax.get_title() for ax in plot.stratification(gr.strong_array(6, 3, strength="2+")).axes]
    ['9 x 3 cells, 1 run in each', '3 x 9 cells, 1 run in each']
    """
    subject = subject_of(design, names)
    chosen, groups = subject.columns(columns, default=2, most=2), subject.grouping(by)
    if len(chosen) < 2 or not (grids := finest_grids(subject, chosen)):
        raise InvalidArgument(
            "this picture needs two columns with a claimed grid. A projection draws any."
        )
    plane = Plane(subject, chosen, colouring_by(groups, subject.runs))
    figure, panels = panel_rows(figure, len(grids), key=groups is not None)
    for ax, (across, up) in zip(itertools.chain(*panels), grids, strict=True):
        each = subject.runs // (across * up)
        title = f"{across:,} x {up:,} cells, {each:,} run{'s' * (each > 1)} in each"
        plane.draw(ax, Lines((across, up)), title=title, inches=2.2)
        ax.add_patch(Rectangle((0, 0), 1 / across, 1 / up, fc=COLOURS[5], alpha=0.35, zorder=0))
    label_outer(panels)
    plane.colouring.key(figure)
    footnote(figure, plane.notes)
    return root(figure)
