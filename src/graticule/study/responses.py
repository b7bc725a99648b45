"""One response of a study: its values, and what an emulator has made of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.analysis import emulation
from graticule.analysis.emulation import Emulator
from graticule.analysis.integrated_variance import IntegratedVariance
from graticule.analysis.likelihood import Tuning, remembered, tuning_for
from graticule.core.arguments import is_list
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, HandsOutViews, Value, content, locked
from graticule.factors.kinds import Factor, as_text


class Assessment(NamedTuple):
    """The emulator's estimated error after ``batches`` batches, fitted to ``runs`` responses.

    Attributes
    ----------
    batches, runs
        The batches so far, and the runs that have a response.
    rimse
        The root integrated mean squared error that the emulator expects of itself, or None if it
        predicts no variance.
    leave_one_out
        The root mean square of its leave-one-out errors.
    """

    batches: int
    runs: int
    rimse: float | None
    leave_one_out: float


def as_values(responses: ArrayLike) -> Floats:
    """A read-only copy, with one kind of NaN for whatever is missing."""
    array: Floats = np.ma.filled(np.ma.array(responses, dtype=float), np.nan)
    return locked(np.where(np.isnan(array), np.nan, array))


def as_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """The name of one response, or of several."""
    listed = tuple(names) if is_list(names) and not isinstance(names, str) else (names,)
    tidy = tuple(as_text("a response's name", name) for name in listed)
    if not tidy or "" in tidy or len(set(tidy)) < len(tidy) or isinstance(names, set | frozenset):
        raise InvalidArgument(f"responses must be a list of different names, not {names!r:.80}.")
    return tidy


@attrs.frozen
class Response(HandsOutViews, Value):
    """One of a study's responses. `Study.of` gives it as a study of its own.

    Attributes
    ----------
    values
        One for each run: NaN where there is none.
    history
        An `Assessment` for each finished batch after which an emulator was fitted.
    tunings
        The default emulator's parameters, from which its later fits start.
    emulator
        The emulator fitted to all the values, if any. It is neither compared nor saved.
    """

    name: str
    values: Floats = attrs.field(converter=as_values, eq=content)
    history: tuple[Assessment, ...] = ()
    tunings: tuple[Tuning, ...] = ()
    emulator: Emulator | None = attrs.field(default=None, eq=False)

    def with_values(self, values: Floats, batches: int) -> Self:
        """A copy with new values, without its emulator or its assessment after ``batches``."""
        if np.array_equal(values, self.values, equal_nan=True):
            return self
        return attrs.evolve(self, values=values, history=self.before(batches), emulator=None)

    def before(self, batches: int) -> tuple[Assessment, ...]:
        """Its history up to, but without, the assessment after so many batches."""
        return tuple(each for each in self.history if each.batches < batches)

    def assessed(
        self,
        emulator: Emulator | Literal["gp"],
        factors: Sequence[Factor],
        points: Floats,
        batches: int,
        variance: Callable[[Floats, Tuning, float], float] | None = None,
    ) -> Self:
        """With ``emulator`` fitted and its error in the history, given two values or more.

        ``variance`` gives the default emulator's integrated variance, from the runs, its tuning and
        its jitter. A study passes one that reuses its work from batch to batch.
        """
        if (usable := ~np.isnan(self.values)).sum() < 2:
            return self
        features, values = emulation.features_of(factors, points[usable]), self.values[usable]
        tunings = self.tunings
        rimse: float | None
        if isinstance(emulator, str):
            process = emulation.process_for(features)
            tuning = tuning_for(process, features, values, tunings)
            tunings = remembered(tunings, tuning)
            fit = emulation.fitted(emulator, features, values, tuning)
            variance = variance or IntegratedVariance(emulation.integration_points(factors)).of
            scale = float(values.std()) or 1
            rimse = scale * math.sqrt(variance(features, tuning, process.alpha))
        else:
            fit = emulation.fitted(emulator, features, values)
            rimse = emulation.rimse(fit, factors)
        # A regressor that cannot be cloned is refitted from the user's copy, which saw no run.
        source = fit if isinstance(emulator, str) or emulation.has_closed_form(fit) else emulator
        errors = emulation.leave_one_out_errors(source, features, values)
        latest = Assessment(batches, len(values), rimse, emulation.root_mean_square(errors))
        if not math.isfinite(latest.leave_one_out + (latest.rimse or 0)):
            raise InvalidArgument(f"the emulator's predictions are not finite: {latest}.")
        history = (*self.before(batches), latest)
        return attrs.evolve(self, history=history, tunings=tunings, emulator=fit)
