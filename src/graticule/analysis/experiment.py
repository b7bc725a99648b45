"""What `analyze` is given, in one form: runs with their factors, and responses by name."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.algebra.steps.independence import REPLICATE
from graticule.checking.coding import as_matrix
from graticule.checking.runs import Checkable, TableLike, is_table
from graticule.core.arguments import is_list, real_numbers
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.real_units import design_of, is_plan
from graticule.core.scopes import FAMILY_GROUPINGS, ROUND
from graticule.core.values import Floats
from graticule.core.wording import UNNAMED, listed
from graticule.factors.constraints.conditions import (
    Constraint,
    all_constraints,
    constrained_columns,
)
from graticule.factors.kinds import (
    MAX_VALUES,
    Categorical,
    Constant,
    Continuous,
    Factor,
    Integer,
    as_factors,
    as_text,
)
from graticule.factors.plan import Plan, label_columns

Responses: TypeAlias = Mapping[str, ArrayLike] | ArrayLike | str | Sequence[str]
"""Values by name, the values of one response or a column for each, or headings in a table."""

_LARGEST_RESPONSE = 1e150


class Experiment(NamedTuple):
    """Runs as coordinates, with a factor for each column.

    Attributes
    ----------
    design
        The design that has these runs, if there is one. It knows their replicates.
    constraints, constrained
        As for a `Plan`.
    assumption
        A sentence that says what had to be assumed of the factors, or an empty text.
    """

    points: Floats
    factors: tuple[Factor, ...]
    design: Design | None = None
    constraints: tuple[Constraint, ...] = ()
    constrained: tuple[str, ...] = ()
    assumption: str = ""


def experiment_of(source: Checkable | TableLike, responses: Iterable[str] = ()) -> Experiment:
    """The runs of a plan, study, design, table or array. No column of ``responses`` is a factor."""
    given: Any = source
    if is_table(source) and given.factors is not None:
        given = given.to_plan()
    if isinstance(given, Plan):
        points = one_for_each_value(given.factors, given.design.points)
        return Experiment(points, given.factors, given.design, given.constraints, given.constrained)
    if is_plan(source) and hasattr(source, "points"):  # A study: its runs are not its design's.
        factors, named = given.factors, constrained_columns(given.factors)
        points = one_for_each_value(factors, given.points)
        constrained = tuple(factors[at].name for at in sorted(named))
        return Experiment(points, factors, None, all_constraints(factors), constrained)
    if isinstance(given, Design):
        factors = tuple(_bare_factor(f"x{at}", levels) for at, levels in enumerate(given.levels))
        return Experiment(given.points, factors, given)

    if not (found := [_guessed_factor(*each) for each in _columns(given, set(responses))]):
        raise InvalidArgument("every column is a response, so there is no factor.")
    factors = as_factors(factor for factor, _ in found)
    points = np.column_stack([column for _, column in found])
    design = None
    if is_table(source) and any(groups.name == REPLICATE for groups in given.groups):
        design = design_of(
            attrs.evolve(
                given,
                values=points,
                written=None,
                factors=factors,
                names=tuple(each.name for each in factors),
            ).to_plan()
        )
    return Experiment(
        points,
        factors,
        design,
        assumption=f"No factors were given, so they are taken to be "
        f"{listed([_in_words(factor) for factor in factors])}.",
    )


def _columns(source: Any, left_out: set[str]) -> Iterator[tuple[str, Floats, Sequence[str] | None]]:
    """Each column's name and numbers and, if it holds texts, those that the numbers stand for."""
    if not _is_frame(source):
        texts = dict(getattr(source, "texts", ()))
        for at, values in enumerate(as_matrix(source).T):
            if (name := source.names[at] if is_table(source) else f"x{at}") not in left_out:
                yield name, values, texts.get(at)
        return
    left_out |= _ids_and_labels(source)
    for at, heading in enumerate(source.columns):
        if heading in left_out:
            continue
        name, cells = heading if isinstance(heading, str) else f"x{at}", list(source[heading])
        if all(isinstance(cell, str) for cell in cells):
            levels, numbers = np.unique(cells, return_inverse=True)
            yield name, numbers.astype(np.float64), levels.tolist()
        elif np.isfinite(values := real_numbers(f"the factor {name!r:.60}", source[heading])).all():
            yield name, values, None
        else:
            raise InvalidArgument(f"the factor {name!r:.60} needs a finite value in every run.")


def _is_frame(source: Any) -> bool:
    """Whether it is a data frame. A plan has ``columns`` too, but as a method."""
    return hasattr(source, "columns") and not callable(source.columns)


def _ids_and_labels(frame: Any) -> set[str]:
    """The columns that start a frame made from an export: "run", and the labels that follow it."""
    if list(frame.columns)[:1] != ["run"] or len(set(frame["run"])) < len(frame):
        return set()
    labels = {"run", REPLICATE, ROUND, *FAMILY_GROUPINGS}
    return set(itertools.takewhile(labels.__contains__, frame.columns))


def one_for_each_value(factors: Sequence[Factor], points: Floats) -> Floats:
    """The points, with one coordinate for all the runs that have the same real value."""
    return np.column_stack(
        [
            column
            if factor.levels is None and factor.invertible
            else factor.to_unit(factor.to_real(column))
            for factor, column in zip(factors, points.T, strict=True)
        ]
    )


def _bare_factor(name: str, levels: int | None) -> Factor:
    if levels is None:
        return Continuous(name, 0, 1)
    return Integer(name, 0, levels - 1) if levels > 1 else Constant(name, 0)


def _guessed_factor(
    name: str, values: Floats, texts: Sequence[str] | None
) -> tuple[Factor, Floats]:
    """The factor that a column of numbers, or of numbered texts, shows; and its coordinates."""
    low, high = float(values.min()), float(values.max())
    factor: Factor
    if low == high:
        return Constant(name, texts[0] if texts else low), np.full(values.size, 0.5)
    if texts:
        return Categorical(name, texts), (values + 0.5) / len(texts)
    if not (values % 1).any() and max(-low, high) < MAX_VALUES / 2:
        step = np.gcd.reduce((values - low).astype(np.int64))
        factor = Integer(name, low, high, step=step)
    else:
        factor = Continuous(name, 0, 1) if low >= 0 and high <= 1 else Continuous(name, low, high)
    return factor, factor.to_unit(values)


def _in_words(factor: Factor) -> str:
    if isinstance(factor, Categorical):
        return f"{factor.name} ({listed(factor.values, 'or')})"
    return f"{factor.name} ({factor.bounds[0]:.4g} to {factor.bounds[1]:.4g})"


def responses_of(source: Any, responses: Any) -> dict[str, Floats]:
    """Each response's values by its name, with NaN for those that are missing."""
    if is_list(responses) and not hasattr(responses, "__len__"):
        responses = list(responses)
    headings = [responses] if isinstance(responses, str) else responses
    if isinstance(headings, list | tuple) and {type(each) for each in headings} == {str}:
        return _in_columns(source, headings)
    if isinstance(responses, Mapping) or _is_frame(responses):
        given = list(responses if isinstance(responses, Mapping) else responses.columns)
        own = _headings_of(source) if isinstance(source, Plan) else []
        if all(name in given for name in own):  # It is the whole sheet, filled in.
            given = [name for name in given if name not in own]
        named = [(name, responses[name]) for name in given]
    elif (values := real_numbers("responses", responses)).ndim == 2 and values.shape[1] > 1:
        named = [(f"{UNNAMED} {at}", column) for at, column in enumerate(values.T)]
    else:
        values = values[:, 0] if values.shape[1:] == (1,) else values
        name = getattr(responses, "name", None)  # A pandas series has one.
        named = [(name if isinstance(name, str) and name.strip() else UNNAMED, values)]
    found = {}
    for heading, values in named:
        if not as_text("a response's name", name := str(heading)) or name in found:
            raise InvalidArgument(f"each response needs a name of its own, unlike {name!r:.60}.")
        found[name] = real_numbers(f"the values of {name!r:.60}", values)
    return found


def _headings_of(plan: Plan) -> list[str]:
    return [*label_columns(plan.design), *(factor.name for factor in plan.factors)]


def _in_columns(source: Any, headings: Sequence[str]) -> dict[str, Floats]:
    if is_table(source):
        return dict(cast(Any, source).responses(*headings))
    if _is_frame(source) and set(headings) <= set(source.columns):
        return {
            name: real_numbers(f"the values of {name!r:.60}", source[name]) for name in headings
        }
    raise InvalidArgument(
        f"responses must be numbers, or the names of a table's columns, not {headings!r:.60}."
    )


def check_responses(responses: Mapping[str, Floats], runs: int) -> None:
    """Refuse responses that are not a number or a gap for each run, or that are all gaps."""
    for name, values in responses.items():
        if values.shape != (runs,):
            raise InvalidArgument(
                f"{name!r:.60} must have a value for each of the {runs} runs, not shape "
                f"{values.shape}. Give NaN or None for one that is missing."
            )
        for run in np.flatnonzero(np.abs(values) > _LARGEST_RESPONSE)[:1]:
            raise InvalidArgument(
                f"{name!r:.60} is {values[run]:g} in run {run}, past the limit of "
                f"{_LARGEST_RESPONSE:g}. Give NaN or None to leave a run out."
            )
    if not responses:
        raise InvalidArgument("responses must hold at least one response.")
    if all(np.isnan(values).all() for values in responses.values()):
        names = listed([repr(name) for name in responses], "or")
        raise InvalidArgument(f"no run has a value of {names} yet, so there is nothing to analyse.")
