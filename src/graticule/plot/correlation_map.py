"""The map of the correlations between a model's terms."""

import re
from collections.abc import Iterable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from graticule.checking.metrics.correlation import correlation_matrix, require_varying, summarise
from graticule.checking.metrics.model_terms import MODEL_NAMES, Order, as_order, model_of
from graticule.factors.kinds import Categorical
from graticule.plot.figures import PLAIN, axes, footnote, root, short
from graticule.plot.subjects import Drawable, Names, subject_of

_MAX_NAMED = 45


def correlations(
    design: Drawable,
    *,
    order: Order = 1,
    categorical: Iterable[int] | None = None,
    names: Names = None,
    ax: Axes | None = None,
) -> Figure:
    """The absolute correlation of each pair of a model's terms, from white at 0 to dark at 1.

    Parameters
    ----------
    design
        A design, a plan, a table from `graticule.read`, or an array.
    order, categorical
        The model, as for `graticule.correlations`. A plan's categorical factors are known without
        being listed.
    names
        A name for each of the design's columns.
    ax
        Axes of your own to draw on.

    Returns
    -------
    Figure
        The title names the worst pair. Pairs that no design can change, such as a term and itself,
        are grey.

    Raises
    ------
    InvalidArgument
        If a column is constant, or ``order`` is not 1, 2 or "quadratic".
    TooLarge
        If the model has too many terms.

    See Also
    --------
    graticule.correlations : The same correlations, summed up in numbers.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150. Equation
    (5).

    The manual, "Pictures and notebooks: How to read them" (docs/pictures.md).

    Examples
    --------
    >>> from graticule import plot
    >>> figure = plot.correlations([[1, 1], [2, 3], [3, 2]], names=["heat", "time"])
    >>> print(figure.axes[0].get_title())
    first-order model: largest 0.500
    heat with time
    """
    subject = subject_of(design, names)
    if categorical is None:
        factors = enumerate(subject.factors or ())
        categorical = [column for column, factor in factors if isinstance(factor, Categorical)]
    model = model_of(subject.points, order, categorical)
    require_varying(subject.points, "correlation")
    matrix = correlation_matrix(model, subject.points)
    summary, terms = summarise(model, matrix), len(matrix)

    def named(term: str) -> str:
        return re.sub(r"x(\d+)", lambda column: short(subject.names[int(column[1])], 12), term)

    side = float(np.clip(2.6 + 0.14 * terms, 4, 9))
    ax = axes(ax, side + 1, side + 0.3)
    sizes = np.where(model.compared, np.nan_to_num(np.abs(matrix), nan=1), np.nan)
    image = ax.imshow(sizes, colormaps["Blues"].with_extremes(bad="0.75"), vmin=0, vmax=1)
    scale = ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.045, 1)))
    scale.set_label("absolute correlation")
    ax.grid(False)
    if terms <= _MAX_NAMED:
        labels = [named(model.name(term)) for term in range(terms)]
        ax.set_xticks(range(terms), labels, rotation=90, fontsize=8, **PLAIN)
        ax.set_yticks(range(terms), labels, fontsize=8, **PLAIN)
    else:
        ax.set(xlabel="term, from the main effects on", ylabel="term")
    worst = " with ".join(map(named, summary.worst_pair or ()))
    title = f"{MODEL_NAMES[as_order(order)]} model: largest {summary.largest:.3f}\n{worst}"
    ax.set_title(title.strip(), fontsize=10, **PLAIN)
    footnote(ax, [subject.note])
    return root(ax)
