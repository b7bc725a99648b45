"""A recipe, with a picture of each step."""

import itertools
import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from types import FrameType
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from graticule.core.arguments import distinct_indices, is_list
from graticule.core.design import Design, as_design
from graticule.core.draws import Draws, Seed, as_draws
from graticule.core.errors import InvalidArgument
from graticule.core.wording import listed
from graticule.plot.colouring import colouring_by
from graticule.plot.figures import PLAIN, Canvas, canvas, footnote, root, short
from graticule.plot.grids import with_parts
from graticule.plot.panels import CENTRED, Plane
from graticule.plot.subjects import subject_of

MAX_STEPS = 16
_LIBRARY = f"{Path(__file__).parent.parent}{os.sep}"
_MOST_IN_A_ROW, _MOST_CLAIMS, _LINE_WIDTH = 4, 3, 34


def steps(
    build: Callable[[Draws], Design] | Iterable[Design],
    columns: Iterable[int] = (0, 1),
    *,
    rng: Seed = None,
    figure: Canvas | None = None,
) -> Figure:
    """A panel for each step of a recipe, with the call above it and its claims beneath.

    Parameters
    ----------
    build
        A recipe, as a function of ``rng``. It is run once, and each design that the library
        returns to it is a step. Or give a list of designs. Of more than 16, the last are drawn.
    columns
        Two columns of the last design, by index. An earlier one that lacks them shows its first.
    rng
        Passed to ``build`` as one source of draws for all its steps.
    figure
        As for `pairs`.

    Returns
    -------
    Figure

    Raises
    ------
    InvalidArgument
        If ``build`` gives no design, or the last one lacks those columns.

    See Also
    --------
    graticule.explain : The same steps in words.
    projection : One design, and how to read its grids.

    References
    ----------
    The manual, "Pictures and notebooks" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> figure = plot.steps(lambda rng: gr.refine(gr.full_factorial(2, 3), rng=rng), rng=1)
    >>> [ax.get_title().partition("(")[0] for ax in figure.axes]
    ['1. full_factorial', '2. refine']
    """
    designs = _designs_of(build, rng)
    wanted = distinct_indices("columns", columns)
    if wanted != (0, 1):  # The default also serves a design of one factor.
        wanted = subject_of(designs[-1], None).columns(wanted, default=2, most=2)
    shown = list(enumerate(designs, start=1))[-MAX_STEPS:]
    high = -(-len(shown) // _MOST_IN_A_ROW)
    wide = -(-len(shown) // high)
    figure = canvas(figure, max(wide * 2.7, 3.6), high * 3.7 + 0.2)
    notes = [f"The first {shown[0][0] - 1:,} steps are left out."] * (len(shown) < len(designs))
    centred = []
    for place, (number, design) in enumerate(shown, start=1):
        own = _draw(figure.add_subplot(high, wide, place), number, design, wanted)
        notes += [note for note in own if note != CENTRED]
        centred += [number] * (CENTRED in own)
    if len(centred) == len(shown):
        notes.append(CENTRED)
    elif centred:
        notes.append(f"In step{'s' * (len(centred) > 1)} {listed(centred)}, {CENTRED.lower()}")
    footnote(figure, notes)
    return root(figure)


def _draw(ax: Axes, number: int, design: Design, wanted: tuple[int, ...]) -> list[str]:
    """Draw one step, and return the notes on it."""
    subject = subject_of(design, None)
    columns = subject.columns(wanted if max(wanted) < design.factors else None, default=2, most=2)
    groups = subject.grouping(None)
    plane = Plane(subject, columns, colouring_by(groups, subject.runs))
    title = textwrap.fill(short(f"{number}. {_last_call(design)}", 90), _LINE_WIDTH - 4)
    plane.draw(ax, with_parts(subject, columns, groups), title=title, inches=2.2)
    claims = [short(claim, 2 * _LINE_WIDTH) for claim in design.claims] or ["no claims"]
    if len(claims) > _MOST_CLAIMS + 1:
        claims[_MOST_CLAIMS:] = [f"and {len(claims) - _MOST_CLAIMS} more claims"]
    ax.annotate(
        "\n".join(textwrap.fill(claim, _LINE_WIDTH, subsequent_indent="  ") for claim in claims),
        (0, 0),
        (0, -4),
        xycoords=("axes fraction", ax.xaxis.label),
        textcoords="offset points",
        va="top",
        fontsize=9,
        **PLAIN,
    )
    return [*plane.notes, f"Colours mark each {short(groups.name)}."] if groups else plane.notes


def _last_call(design: Design) -> str:
    """The last line of a recipe that is not inside another, without its seed."""
    line = next((line for line in reversed(design.recipe) if not line.startswith(" ")), "")
    return re.sub(r"(, )?rng=[^)]*|, which \w+:$", "", line)


def _designs_of(build: Callable[[Draws], Design] | Iterable[Design], rng: Seed) -> list[Design]:
    if callable(build):
        return _traced(build, as_draws(rng))
    if is_list(build) and (designs := list(build)):
        return [as_design(design, "each step") for design in designs]
    raise InvalidArgument(
        "steps takes a recipe, as in steps(lambda rng: refine(bose(3), rng=rng)), or a list of "
        "designs. A finished design does not keep the points of its earlier steps."
    )


def _traced(build: Callable[[Draws], Design], draws: Draws) -> list[Design]:
    """Each design that the library returns to ``build``, leaving out those made on the way."""
    designs: list[Design] = []
    outermost: FrameType | None = None

    def watch(frame: FrameType, event: str, returned: Any) -> None:
        nonlocal outermost
        if outermost is None and event == "call":
            source = frame.f_code.co_filename
            if source.startswith(_LIBRARY) and source != f"{_LIBRARY}recipes.py":
                outermost = frame
        elif frame is outermost and event == "return":
            outermost = None
            if isinstance(returned, Design):
                designs.append(returned)

    profiler: Any = sys.getprofile()
    sys.setprofile(watch)
    try:
        result = build(draws)
    finally:
        sys.setprofile(profiler if callable(profiler) else None)
        if hasattr(profiler, "enable"):  # cProfile's is not a function.
            profiler.enable()
    last = as_design(result, "what the recipe returns")
    return [next(same) for _, same in itertools.groupby([*designs, last], id)]
