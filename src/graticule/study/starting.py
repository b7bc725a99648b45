"""The first state of a study."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from graticule.constructions.sequential.sequential_lhd import SequentialLHD
from graticule.constructions.sequential.sfflhd import sfflhd
from graticule.core.arguments import is_list
from graticule.core.draws import Seed, as_draws, draw_key
from graticule.core.errors import InvalidArgument
from graticule.core.wording import UNNAMED
from graticule.factors.kinds import Continuous, Factor, as_factors
from graticule.fields.primes import prime_powers_near
from graticule.study.earlier import Earlier, earlier_runs
from graticule.study.progress import check_rules
from graticule.study.responses import as_names
from graticule.study.state import Rows, Study
from graticule.study.stopping_rules import Budget, RimsePlateau, StoppingRule

Factors: TypeAlias = Iterable[Factor] | Mapping[str, tuple[float, float]]
"""A list of factors, or the (low, high) of continuous ones by name."""

Stop: TypeAlias = StoppingRule | Iterable[StoppingRule] | None
"""One stopping rule, or several, or None."""


_USUAL_BATCH_SIZE = 8


def start(
    factors: Factors,
    *,
    responses: str | Iterable[str] | None = None,
    earlier: Earlier | None = None,
    batch_size: int | None = None,
    growth: int | None = None,
    stop: Stop = None,
    rng: Seed = None,
) -> Study:
    """A study with its first batch pending, to take a step at a time.

    Parameters
    ----------
    factors, responses, earlier, batch_size, growth, stop, rng
        As for `run`.

    Returns
    -------
    Study
        Its `told`, `assessed`, `decided` and `with_next_batch` are the steps.

    Raises
    ------
    InvalidArgument
        If a budget is too small for one batch, a rule names an unknown response, or an earlier
        run is outside the factors' ranges.

    See Also
    --------
    run : Take all the steps.

    References
    ----------
    The manual, "Studies: One step at a time" (docs/studies.md).

    Examples
    --------
    >>> import graticule as gr
    >>> study = gr.study.start({"x": (0, 1), "y": (5, 9)}, batch_size=2, stop=gr.study.Budget(2))
    >>> study.told({1: 0.5})
    <Study: 2 runs in batches of 2; 1 pending>
    >>> study.told({0: 0.7, 1: 0.5}).decided().reason
    'another batch would exceed the budget of 2 runs'
    """
    listed = listed_factors(factors)
    if batch_size is None:
        batch_size = prime_powers_near(max(len(listed), _USUAL_BATCH_SIZE) - 1)[-1]
    names = None if responses is None else as_names(responses)
    rows, outputs = ((), {}) if earlier is None else earlier_runs(earlier, listed, names)
    design = first_batch(len(listed), rows, batch_size, growth, rng)
    study = Study(
        factors=listed,
        earlier=rows,
        design=design,
        responses=np.full(len(rows) + design.runs, np.nan),
        stop=RimsePlateau() if stop is None else stop,
    ).named(names or list(outputs) or UNNAMED)
    check_rules(study)
    for rule in study.stop:
        if isinstance(rule, Budget) and rule.runs < study.runs:
            after = f", after the {len(rows)} earlier runs, which count" if rows else ""
            raise InvalidArgument(
                f"a budget of {rule.runs} runs is too small for one batch of {batch_size}{after}."
            )
    return study.told(
        {
            run: {name: values[run] for name, values in outputs.items() if np.isfinite(values[run])}
            for run in range(len(rows))
        }
    )


def first_batch(
    factors: int, earlier: Rows, batch_size: int, growth: int | None, rng: Seed
) -> SequentialLHD:
    """A study's design. Earlier runs enter its draws, or their own seed would repeat them."""
    if earlier:
        digest = hashlib.sha256(repr(earlier).encode()).digest()
        rng = np.random.default_rng([draw_key(as_draws(rng)), int.from_bytes(digest)])
    return sfflhd(batch_size, max(factors, 2), growth=growth, rng=rng)


def listed_factors(factors: Factors) -> tuple[Factor, ...]:
    """The factors of a study, however they were given."""
    if not isinstance(factors, Mapping):
        return as_factors(factors)
    return as_factors([_ranging(name, ends) for name, ends in factors.items()])


def _ranging(name: str, ends: Any) -> Factor:
    if not is_list(ends) or len(pair := tuple(ends)) != 2:
        raise InvalidArgument(f"the range of {name!r} must be (low, high), not {ends!r:.60}.")
    return Continuous(name, *pair)
