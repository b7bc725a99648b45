"""Exercises that the verifier marks."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from graticule.checking.certification import certify, finest_cuts
from graticule.checking.coding import code
from graticule.checking.report import ClaimFailed
from graticule.checking.verifier import as_hashable_claims, work_for
from graticule.core.arguments import whole
from graticule.core.claims import Claim, Strength
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument


def exercise(runs: int, factors: int, *claims: Claim) -> Callable[[ArrayLike], None]:
    """A function that marks a student's answer, from its size and what must hold of it.

    Parameters
    ----------
    runs, factors
        The rows and columns of an answer.
    *claims
        What must hold of it.

    Returns
    -------
    Callable
        It takes a list of rows, an array or a design, with whole numbers or coordinates in [0, 1).
        It prints "Correct.", or "Not yet" with the cell that is wrong. If every claim is a
        `Strength`, a column's different symbols must also number its levels, or a multiple of them.

    Raises
    ------
    InvalidArgument
        If there is no claim, or one names a run or column that an answer will not have.

    See Also
    --------
    certify : Does the marking.
    find : Tells whether an exercise has an answer.

    References
    ----------
    The manual, "A short course" (docs/course/index.md).

    Examples
    --------
    >>> import graticule as gr
    >>> mark = gr.exercise(2, 1, gr.Latin())
    >>> mark([[0.1], [0.4]])
    Not yet: runs 0 and 1 both have column 0 in [0, 0.5), which should hold one run.
    >>> mark([[0.1], [0.6]])
    Correct.
    """
    shape, stated = (whole("runs", runs), whole("factors", factors)), as_hashable_claims(claims)
    if not sum(work_for(claim, *shape) for claim in stated):
        raise InvalidArgument("an exercise needs a claim, as in exercise(4, 2, Latin()).")

    def mark(answer: ArrayLike) -> None:
        print(_verdict(answer, shape, stated))

    return mark


def _verdict(answer: ArrayLike, shape: tuple[int, int], claims: tuple[Claim, ...]) -> str:
    try:
        fits = np.shape(answer) == shape
    except ValueError:  # Its rows differ in length.
        fits = False
    if not fits:
        return f"Not yet: the answer needs {shape[0]} rows of {shape[1]} columns."
    try:
        if wrong := _stray_symbols(answer, shape, claims):
            return f"Not yet: {wrong}."
        certify(answer, claims)
    except ClaimFailed as error:
        return f"Not yet: {error.failure}."
    except InvalidArgument as error:
        return f"Not yet: {error}"
    return "Correct."


def _stray_symbols(answer: ArrayLike, shape: tuple[int, int], claims: tuple[Claim, ...]) -> str:
    """For an orthogonal array, a column whose symbols cannot be shared evenly among its levels."""
    if isinstance(answer, Design) or not all(type(claim) is Strength for claim in claims):
        return ""
    found = zip(code(answer).levels, finest_cuts(claims, *shape), strict=True)
    for column, (symbols, wanted) in enumerate(found):
        # Whole numbers that are all different are a ranking, which any grid may cut.
        if symbols and wanted < symbols < shape[0] and symbols % wanted:
            return f"column {column} has {symbols} different symbols, not {wanted}"
    return ""
