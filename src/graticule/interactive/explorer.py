"""The widget: it keeps the points, takes edits from the browser, and asks the verifier."""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import anywidget
import attrs
import numpy as np
import traitlets

from graticule.checking.report import Finding, Report
from graticule.checking.runs import Checkable, is_table, runs_of
from graticule.checking.verifier import as_claims, check
from graticule.core.arguments import distinct_indices, instance, one_per_column
from graticule.core.cells import BELOW_ONE
from graticule.core.claims import Balanced, Claim, Stratified
from graticule.core.design import Design
from graticule.core.errors import GraticuleError, InvalidArgument, TooLarge
from graticule.core.real_units import is_plan
from graticule.core.values import Floats, locked
from graticule.core.wording import shape_in_words
from graticule.interactive.scenes import scene_of
from graticule.plot.grids import UNCUT, with_parts
from graticule.plot.subjects import Columns, Subject, centred

MAX_RUNS = MAX_LEVELS = 1024
MAX_FACTORS = 256
BUDGET = 5 * 10**6
"""The verifier's budget for one edit, which is small enough to follow a drag."""

_MOST_UNDONE = 100


class Explorer(anywidget.AnyWidget):
    """A design's runs, to be moved by hand or by these methods. Get one from `explore`.

    It edits a copy of the points. The design itself never changes.

    Attributes
    ----------
    points
        The runs as they are now, in the unit cube.
    report
        What the verifier finds of the claims, with the runs as they are now.
    """

    _esm = Path(__file__).with_suffix(".js")
    _css = Path(__file__).with_suffix(".css")
    _scene = traitlets.Dict().tag(sync=True)

    def __init__(self, design: Checkable, claims: Claim | Iterable[Claim] | None = None) -> None:
        stated = _own_claims(design) if claims is None else as_claims(claims)
        runs = runs_of(design)
        count, factors = runs.points.shape
        if count > MAX_RUNS or factors > MAX_FACTORS:
            raise TooLarge(
                f"the view takes up to {MAX_RUNS:,} runs and {MAX_FACTORS} factors, not "
                f"{count:,} and {factors:,}. graticule.plot draws larger designs."
            )
        runs = runs.fitted(stated)
        names = runs.legend.names or tuple(f"column {column}" for column in range(factors))
        given = Subject(runs.points, runs.levels, names, stated, runs.groups)
        self._subject = attrs.evolve(given, points=locked(given.off_the_edges(range(factors))))
        self._legend, self._first = runs.legend, self._subject.points
        self._earlier: deque[Floats] = deque(maxlen=_MOST_UNDONE)
        self._notes = [f"Note: {runs.assumption}."] * bool(runs.assumption)
        if not np.array_equal(self._first, given.points):
            self._notes.append("Runs on the edges of cells start at their centres.")
        self._report = self._checked(stated)
        super().__init__()
        self.show()
        self.on_msg(self._receive)

    @property
    def points(self) -> Floats:
        """The runs as they are now, in the unit cube. `graticule.certify` makes them a design."""
        return self._subject.points.view()

    @property
    def report(self) -> Report:
        """What the verifier finds of the claims, with the runs as they are now."""
        return self._report

    def show(self, columns: Columns = None, grid: int | Iterable[int] | None = None) -> None:
        """Draw one or two ``columns``, by index or name, with ``grid`` cells along each.

        By default they are the first two, on a grid that is claimed of them.
        """
        subject = self._subject
        chosen = subject.columns(columns, default=2, most=2)
        if grid is None:
            lines = with_parts(subject, chosen, subject.grouping(None))
            claimed = lines.thin if lines.thick == UNCUT else lines.thick
            grid = [min(levels, MAX_LEVELS) for levels in claimed[: len(chosen)]]
        levels = one_per_column("grid", grid, len(chosen))
        if max(levels) > MAX_LEVELS:
            raise TooLarge(f"a grid in the view has at most {MAX_LEVELS:,} cells along an axis.")
        self._columns, self._grid = chosen, levels
        self._draw()

    def move(self, run: int, to: Mapping[int | str, float]) -> None:
        """Give a run new coordinates in [0, 1), by column. In a discrete one it takes a level."""
        self._change(self._moved(run, to))

    def swap(self, first: int, second: int, column: int | str) -> None:
        """Exchange two runs' values in one column, which keeps a Latin hypercube Latin."""
        rows = list(distinct_indices("the two runs", [first, second], self._subject.runs))
        (index,), points = self._subject.columns([column], default=1, most=1), self.points.copy()
        points[rows, index] = points[rows[::-1], index]
        self._change(points)

    def undo(self) -> None:
        """Take back the last move, swap or reset, of up to 100."""
        if self._earlier:
            self._change(self._earlier.pop(), undoable=False)

    def reset(self) -> None:
        """Put every run back where it began."""
        self._change(self._first)

    def __repr__(self) -> str:
        return f"<Explorer: {shape_in_words(*self.points.shape)}>"

    def _moved(self, run: int, to: Mapping[int | str, float]) -> Floats:
        subject, points = self._subject, self.points.copy()
        (row,) = distinct_indices("run", [run], subject.runs)
        instance("to", to, Mapping, "It gives a coordinate by column, as in {0: 0.25}.")  # type: ignore[type-abstract]
        columns = subject.columns(list(to), default=0, most=MAX_FACTORS)
        for column, value in zip(columns, to.values(), strict=True):
            if not (isinstance(value, Real) and 0 <= float(value) < 1):
                raise InvalidArgument(f"a coordinate must be in [0, 1), not {value!r:.60}.")
            levels = subject.levels[column]
            points[row, column] = centred(np.array([value], float), levels)[0] if levels else value
        return points

    def _change(self, points: Floats, *, undoable: bool = True) -> None:
        if undoable:
            self._earlier.append(self.points)
        self._subject = attrs.evolve(self._subject, points=locked(points))
        self._report = self._checked(self._subject.claims)
        self._draw()

    def _checked(self, claims: Iterable[Claim]) -> Report:
        return check(self.points, claims, BUDGET, legend=self._legend)

    def _findings(self) -> list[Finding]:
        """One for each claim, and last one for the grid that is drawn."""
        grid, columns = self._grid, self._columns
        even: Claim = Stratified(grid, columns=columns)
        if self._subject.runs % math.prod(grid):
            even = Balanced(len(grid), grid, columns=columns)
        return [*self._report.findings, *self._checked([even]).findings]

    def _draw(self, problem: str = "") -> None:
        columns = (self._columns[0], self._columns[-1])
        self._scene = scene_of(self._subject, self._legend, columns, self._findings()) | {
            "grid": [*self._grid, 1][:2],
            "notes": [*self._notes, *filter(None, [problem])],
            "undoable": bool(self._earlier),
            "version": self._scene.get("version", 0) + 1,  # So every message gets an answer.
        }

    def _receive(self, _widget: object, message: Mapping[str, Any], _buffers: object) -> None:
        """Do what the browser asks. A refusal is shown in the view, where its cause is."""
        try:
            match message:
                case {"do": "show", "columns": [*columns], "grid": grid}:
                    chosen = list(dict.fromkeys(columns))
                    self.show(chosen, grid and grid[: len(chosen)])
                case {"do": "show witness", "finding": int(index)}:
                    self._show_witness(index)
                case {"do": "move", "run": run, "to": [*place], "begins": bool(begins)}:
                    inside = np.clip(place, 0, BELOW_ONE).tolist()
                    to: dict[int | str, float] = dict(zip(self._columns, inside, strict=False))
                    self._change(self._moved(run, to), undoable=begins)
                case {"do": "swap", "runs": [first, second], "column": column}:
                    self.swap(first, second, column)
                case {"do": "undo"} if self._earlier:
                    self.undo()
                case {"do": "reset"}:
                    self.reset()
                case _:
                    self._draw()
        except GraticuleError as error:
            self._draw(f"Refused: {error}")

    def _show_witness(self, index: int) -> None:
        """Turn to the first two columns of a false claim's cell, and to its grid."""
        if (failure := self._findings()[index].failure) is None:
            return self._draw()
        cuts = dict(zip(failure.columns[:2], failure.levels, strict=False))
        columns = list(self._columns)
        if not cuts.keys() <= set(columns):
            columns = list(dict.fromkeys([*cuts, *columns]))[:2]
        return self.show(columns, [cuts.get(column, 1) for column in columns])


def _own_claims(design: Checkable) -> tuple[Claim, ...]:
    if isinstance(design, Design) or is_plan(design):
        return tuple(design.claims)
    return design.usual_claims() if is_table(design) else ()


def explore(
    design: Checkable,
    claims: Claim | Iterable[Claim] | None = None,
    *,
    columns: Columns = None,
    grid: int | Iterable[int] | None = None,
) -> Explorer:
    """A notebook view in which you drag or swap runs, and see at once which claims hold.

    After each edit the verifier counts every claim, and the grid that is drawn. The cell that
    breaks one is marked.

    Parameters
    ----------
    design
        A design, plan, table or array, as for `graticule.verify`.
    claims
        Claims to watch in place of the design's own. They need not hold at the start.
    columns
        The one or two columns to draw at first, by index or name.
    grid
        The cells along each of them. By default it is a grid that is claimed.

    Returns
    -------
    Explorer
        The widget. Its ``points`` and ``report`` follow every edit.

    Raises
    ------
    InvalidArgument
        If ``columns`` or a claim names a column that is not there.
    TooLarge
        Past 1,024 runs, 256 factors, or 1,024 cells along an axis.

    See Also
    --------
    graticule.plot.failure : A still picture of a false claim.

    Notes
    -----
    An arrow key moves a run by one cell, and Enter selects it for a swap. Faint runs were not
    counted with the marked cell: they are in another slice, or outside the cell in a column that is
    not drawn. Where the runs do not divide among the cells of the grid, counts may differ by one.

    To follow a drag, the view counts at most 5 million runs for each edit, and shows a claim that
    needs more as unchecked.

    References
    ----------
    The manual, "Pictures and notebooks" (docs/pictures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> view = gr.interactive.explore(gr.full_factorial(2, 2))
    >>> view.move(0, {0: 0.9})
    >>> print(view.report.failures[0])
    runs 0 and 2 both have column 0 at level 1 and column 1 at level 0, which should hold one run
    """
    view = Explorer(design, claims)
    view.show(columns, grid)
    return view
