"""Figures that need no pyplot, the text on them, and saving them."""

import io
import textwrap
from collections.abc import Iterable
from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from graticule.core.arguments import instance, whole
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.files.atomic import PathLike, as_path, check_writable, write_atomically

Canvas: TypeAlias = Figure | SubFigure
"""An empty figure or subfigure to draw on."""


PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""The text properties under which ``$`` and ``_`` stand for themselves."""

MAX_PIXELS = 10**8

_UNDATED: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_LETTERS_PER_INCH = 13


class Picture(Figure):
    """A figure that shows in a notebook even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _rendered(self, "png", 100)


def canvas(figure: Canvas | None, width: float, height: float) -> Canvas:
    """The caller's figure, or a new one of so many inches."""
    if figure is None:
        return Picture(
            figsize=(width, height), layout=ConstrainedLayoutEngine(h_pad=0.07, w_pad=0.07)
        )
    return figure if isinstance(figure, SubFigure) else instance("figure", figure, Figure)


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's axes, or the only ones of a new figure."""
    return canvas(None, width, height).add_subplot() if ax is None else instance("ax", ax, Axes)


def panel_rows(
    figure: Canvas | None, count: int, *, key: bool = False
) -> tuple[Canvas, list[list[Axes]]]:
    """A figure with ``count`` panels in rows of up to 5, and with space for a ``key``."""
    high = -(-count // 5)
    wide = -(-count // high)
    figure = canvas(figure, max(wide * 2.4 + 0.6, 3.6) + key, high * 2.6 + 0.7)
    panels = [figure.add_subplot(high, wide, place + 1) for place in range(count)]
    return figure, [panels[first : first + wide] for first in range(0, count, wide)]


def root(part: Canvas | Axes) -> Figure:
    """The whole figure that ``part`` is in."""
    return part if isinstance(part, Figure) else root(part.figure)


def short(text: object, letters: int = 24) -> str:
    """A user's text on one printable line, cut to a length that leaves space for the picture."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return line if len(line) <= letters else f"{line[: letters - 3]}..."


def footnote(part: Canvas | Axes, notes: Iterable[str]) -> None:
    """Write remarks in small print beneath a figure or axes."""
    letters = max(int(part.bbox.width / root(part).dpi * _LETTERS_PER_INCH), 30)
    text = textwrap.fill(" ".join(dict.fromkeys(filter(None, notes))), letters)
    style = {"fontsize": 9, "color": "0.3", **PLAIN}
    if text and isinstance(part, Axes):
        label = part.xaxis.label
        part.annotate(
            text,
            (0.5, 0),
            (0, -6),
            xycoords=("axes fraction", label),
            textcoords="offset points",
            ha="center",
            va="top",
            **style,
        )
    elif text and not isinstance(part, Axes):
        part.supxlabel(text, **style)


def save(figure: Figure, path: PathLike, *, dpi: int = 150, overwrite: bool = False) -> None:
    """Write a figure, whole or not at all, as the .png, .svg or .pdf that ``path`` ends in.

    Parameters
    ----------
    figure
        Any Matplotlib figure.
    path
        The file to write.
    dpi
        Pixels to the inch, from 20.
    overwrite
        Whether a file that is there may be replaced. Matplotlib's ``savefig`` always replaces it.

    Returns
    -------
    None
        The file is the only result.

    Raises
    ------
    InvalidArgument
        If ``path`` has another ending.
    BadFile
        If the file exists already, or cannot be written.
    TooLarge
        If the picture would have more than 100 million pixels.

    See Also
    --------
    pairs, projection : Make figures to save.

    References
    ----------
    The manual, "Pictures and notebooks" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import plot
    >>> plot.save(plot.projection(gr.latin_hypercube(8, 2)), "design.svg")
    """
    width, height = instance("figure", figure, Figure).get_size_inches()
    kind = format_of(path)
    if whole("dpi", dpi, minimum=20) ** 2 > MAX_PIXELS / float(width * height):
        raise TooLarge(f"dpi is too high: the limit is {MAX_PIXELS:,} pixels in one picture.")
    check_writable(path, overwrite=overwrite)
    write_atomically(path, _rendered(figure, kind, dpi), overwrite=overwrite)


def format_of(path: PathLike) -> str:
    """The format that a picture's file name asks for."""
    kind = as_path(path).suffix.lower().removeprefix(".")
    if kind not in _UNDATED:
        raise InvalidArgument(f"a picture's name must end in .png, .svg or .pdf, unlike {path}.")
    return kind


def _rendered(figure: Figure, kind: str, dpi: int) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=dpi, bbox_inches="tight", metadata=_UNDATED[kind])
    return content.getvalue()
