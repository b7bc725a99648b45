"""What `analyze` returns."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from graticule.analysis.effects import Effect
from graticule.analysis.summary_text import analysis_text, response_text
from graticule.core.wording import listed


@attrs.frozen(kw_only=True, repr=False, eq=False)
class ResponseAnalysis:
    """What `analyze` finds of one response. A figure that the runs cannot give is NaN.

    Attributes
    ----------
    name, runs, missing
        The response, how many runs have a value of it, and how many have none.
    mean
        The mean of those values.
    standard_error, interval, confidence
        The standard error of the mean, and the ends of an interval with that confidence. They are
        None unless the runs are independent copies from `replicate`.
    effects
        By factor name, the change in the response from the factor's low end to its high end. For
        a category with three levels or more, it is that from the lowest level to the highest.
    terms
        By name, each main, squared and two-factor `Effect` that was fitted, with its standard
        error and its aliases.
    effects_fit
        The leave-one-out R^2 of those terms: how well they predict each run from all the others.
    first_order, total
        The Sobol sensitivity indices, by factor name: the share of the emulator's variance that is
        due to the factor alone, and to the factor with all its interactions.
    together
        Sets of factors that depend on each other, through a constraint or a correlation. These have
        no indices of their own, so each has those of its whole set.
    emulator_fit
        The emulator's cross-validated R^2: 1 at best, and below 0 if it predicts held-out runs
        worse than their mean does.
    trusted
        Whether there are indices, and no note gives a reason to doubt them.
    notes
        In sentences, what is missing or in doubt.
    """

    name: str
    runs: int
    missing: int
    mean: float
    standard_error: float | None
    interval: tuple[float, float] | None
    confidence: float
    effects: dict[str, float]
    terms: dict[str, Effect]
    effects_fit: float
    first_order: dict[str, float]
    total: dict[str, float]
    together: tuple[tuple[str, ...], ...]
    emulator_fit: float
    trusted: bool
    notes: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """The same as JSON data, with None for NaN."""
        return dict(_as_data(self))

    def __repr__(self) -> str:
        return response_text(self)


@attrs.frozen(repr=False, eq=False)
class Analysis(Mapping[str, ResponseAnalysis]):
    """A `ResponseAnalysis` for each response, by name. Printing it gives the whole report.

    Attributes
    ----------
    mean, effects, first_order, total
        If there is only one response, these and all the other attributes of its `ResponseAnalysis`
        can be read here directly.
    """

    _responses: dict[str, ResponseAnalysis]

    def __getitem__(self, name: str) -> ResponseAnalysis:
        return self._responses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._responses)

    def __len__(self) -> int:
        return len(self._responses)

    def __getattr__(self, name: str) -> Any:
        if name not in attrs.fields_dict(ResponseAnalysis):
            raise AttributeError(f"'Analysis' object has no attribute {name!r}")
        first, *others = self
        if others:
            raise AttributeError(
                f"{listed([first, *others])} each have their own {name}: ask for one, as in "
                f"analysis[{first!r}].{name}."
            )
        return getattr(self[first], name)

    def as_dict(self) -> dict[str, dict[str, Any]]:
        """The same as JSON data, with None for NaN."""
        return {name: response.as_dict() for name, response in self.items()}

    def __repr__(self) -> str:
        return analysis_text(list(self.values()))


def _as_data(value: Any) -> Any:
    if attrs.has(type(value)):
        value = attrs.asdict(value, recurse=False)
    if isinstance(value, dict):
        return {key: _as_data(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_as_data(each) for each in value]
    return None if isinstance(value, float) and math.isnan(value) else value
