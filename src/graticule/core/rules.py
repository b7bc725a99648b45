"""Why a design has its claims, and how it was made."""

from collections.abc import Sequence

import attrs
import numpy as np

from graticule.core.claims import Claim
from graticule.core.draws import seed_in_words
from graticule.core.values import Value

_LISTED_PARTS = 12
_TEXT = attrs.validators.instance_of(str)


@attrs.frozen
class Rule(Value):
    """A theorem that gives a claim.

    Attributes
    ----------
    name
        The name of its row in the ledger.
    statement
        The theorem in a sentence or two, as `explain` prints it.
    """

    name: str = attrs.field(validator=_TEXT)
    statement: str = attrs.field(validator=_TEXT)

    def gives(self, *claims: Claim) -> tuple["Guarantee", ...]:
        """A guarantee for each of ``claims``, with this rule as its reason."""
        return tuple(Guarantee(claim, self) for claim in claims)


@attrs.frozen
class Guarantee(Value):
    """A claim, with the rule that gives it.

    Attributes
    ----------
    claim
        What holds of the design.
    rule
        Why it holds.
    """

    claim: Claim = attrs.field(validator=attrs.validators.instance_of(Claim))  # type: ignore[type-abstract]
    rule: Rule = attrs.field(validator=attrs.validators.instance_of(Rule))


def call(function: str, /, **arguments: object) -> str:
    """One line of a recipe. Arguments that are None are left out, as is any ``rng`` but a seed.

    >>> call("latin_hypercube", runs=8, factors=2, rng=None)
    'latin_hypercube(runs=8, factors=2)'
    """
    seed = seed_in_words(arguments.pop("rng", None))
    shown = [f"{name}={_shown(value)}" for name, value in arguments.items() if value is not None]
    shown += [f"rng={seed}"] * (seed is not None)
    return f"{function}({', '.join(shown)})"


def _shown(value: object) -> str:
    if isinstance(value, np.generic):
        return repr(value.item())
    if isinstance(value, list | tuple | range | np.ndarray):
        return f"[{', '.join([*map(_shown, value[:12]), *['...'] * (len(value) > 12)])}]"
    return repr(value)


def joined_recipe(step: str, recipes: Sequence[Sequence[str]]) -> list[str]:
    """A recipe that lists those of the first few parts, and then the ``step`` that joins them."""
    lines = [
        f"{'  ' if index else '- '}{line}"
        for recipe in recipes[:_LISTED_PARTS]
        for index, line in enumerate(recipe)
    ]
    more = len(recipes) - _LISTED_PARTS
    return [*lines, *[f"- and {more} more"] * (more > 0), step]
