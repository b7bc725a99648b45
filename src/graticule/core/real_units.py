"""What the layers below `graticule.factors` know of a plan: its design, and its factors' values."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeGuard

from numpy.typing import ArrayLike, NDArray

from graticule.core.claims import Claim
from graticule.core.design import Design, as_design
from graticule.core.values import Floats


class FactorLike(Protocol):
    """A named map between coordinates in [0, 1) and real values, such as a `Factor`.

    Attributes
    ----------
    name, unit
        What it is called, and the unit of its values.
    levels
        How many equally likely values it takes, or None if it is not of that kind.
    invertible
        Whether a point's cell can be recovered from its real value.
    bounds
        The least and the most that a continuous value can be.
    """

    @property
    def name(self) -> str:
        """What the user calls it."""

    @property
    def unit(self) -> str:
        """The unit of its values, or an empty text."""

    @property
    def levels(self) -> int | None:
        """How many equally likely values it takes, or None if it is not of that kind."""

    @property
    def invertible(self) -> bool:
        """Whether a point's cell can be recovered from its real value."""

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that a continuous value can be."""

    def to_real(self, points: ArrayLike) -> NDArray[Any]:
        """The value at each coordinate."""

    def to_unit(self, values: ArrayLike) -> Floats:
        """The coordinate of each value."""


class PlanLike(Protocol):
    """A design with a factor for each column, such as a `Plan`.

    Attributes
    ----------
    design
        The runs in the unit cube.
    factors
        A factor for each column.
    claims
        What is guaranteed of its real values.
    """

    @property
    def design(self) -> Design:
        """The runs in the unit cube."""

    @property
    def factors(self) -> Sequence[FactorLike]:
        """A factor for each column."""

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What is guaranteed of its real values."""


def is_plan(value: object) -> TypeGuard[PlanLike]:
    """Whether a value is a design with factors."""
    return isinstance(getattr(value, "design", None), Design) and isinstance(
        getattr(value, "factors", None), tuple
    )


def design_of(value: Design | PlanLike, name: str = "design") -> Design:
    """A design itself, or the design of a plan. Anything else is refused."""
    return value.design if is_plan(value) else as_design(value, name)
