"""The design value, and the functions through which the library makes one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, NoReturn, Self, TypedDict, TypeVar, Unpack

import attrs
import numpy as np
from numpy.typing import DTypeLike, NDArray

from graticule.core.arguments import instance, one_per_column
from graticule.core.cells import cells_of
from graticule.core.claims import Claim
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.precision import rounded_within_cells
from graticule.core.provenance import Provenance
from graticule.core.rules import Guarantee
from graticule.core.scopes import in_built_in_terms, truly_named
from graticule.core.values import (
    Deferred,
    Floats,
    HandsOutViews,
    Integers,
    Value,
    content,
    fields_of,
    locked,
)
from graticule.core.wording import listed, shape_in_words

D = TypeVar("D", bound="Design")


class Source(Value):
    """What a design needs in order to be continued, such as a net's place in its sequence."""

    __slots__ = ()

    def check(self, design: "Design") -> None:
        """Raise `InvalidArgument` unless ``design`` is what this source makes. Run on loading."""
        raise NotImplementedError

    def of_part(self, rows: Integers) -> "Source | None":
        """The source of the part of the design that has these runs, or None if it has none."""
        return None


@attrs.frozen(slots=False, init=False, repr=False, eq=False, kw_only=True)
class Design(HandsOutViews):
    """Runs in the unit cube, with the claims that hold of them.

    Designs are immutable, and equal when their points, levels, claims, groupings and source
    are. They come from the library's functions and from `certify`, never from calling a class,
    so that none has a false claim.

    Attributes
    ----------
    points
        A read-only float64 array in [0, 1), one row for each run.
    levels
        For each column, its number of levels if it is discrete (its points are then the centres
        of that many cells), or None if it is continuous.
    guarantees
        Each claim, with the rule that gives it.
    groups
        Its groupings: slices, layers, batches, or sets of runs under any other name.
    recipe
        The calls that made it.
    uniform
        Whether the recipe makes each run uniform on the cube (for a discrete column, on its
        levels). This is a property of the recipe, which no count on one design can check.
    source
        What is needed to continue it, such as a net's place in its sequence, or None. Changing a
        design drops it.
    provenance
        The random streams that it has used, so that later steps do not use them again.

    Notes
    -----
    ``np.asarray(design)`` gives the points, and `cells` each coordinate's cell. As float32, each
    point stays under 1, and in every claimed cell that is wide enough for a float32 to tell from
    its neighbours.
    """

    points: Floats
    levels: tuple[int | None, ...]
    guarantees: tuple[Guarantee, ...]
    groups: tuple[Groups, ...]
    recipe: tuple[str, ...]
    uniform: bool
    source: Source | None
    provenance: Provenance

    _stands_for_latin: ClassVar[bool] = False
    """Whether this type takes the place of `LatinHypercube` for a design that is also Latin."""

    def __init__(self, *arguments: NoReturn, **keywords: NoReturn) -> None:
        raise InvalidArgument(
            f"{type(self).__name__} cannot be called, since nothing would check its claims. "
            "Use certify(points, claims) to make a design from your own array."
        )

    @property
    def runs(self) -> int:
        """The number of runs, n."""
        return int(vars(self)["points"].shape[0])  # Not self.points, which may be deferred.

    @property
    def factors(self) -> int:
        """The number of factors."""
        return int(vars(self)["points"].shape[1])

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What is guaranteed of it. `verify` checks them by counting."""
        return tuple(guarantee.claim for guarantee in self.guarantees)

    def cells(self, levels: int | Iterable[int]) -> Integers:
        """The cell that each coordinate is in, counted from 0, with ``levels`` cells a column."""
        cells = np.empty((self.factors, self.runs), dtype=np.int64)
        for column, count in enumerate(one_per_column("levels", levels, self.factors)):
            cells[column] = cells_of(self.points[:, column], count)
        return cells.T

    def grouping(self, name: str) -> Groups:
        """Its groups of one name, such as "slice" or "layer"."""
        for groups in self.groups:
            if groups.name == name:
                return groups
        names = [repr(groups.name) for groups in self.groups]
        raise InvalidArgument(
            f"this {type(self).__name__} has no sets of runs named {name!r}."
            + f" It has {listed(names)}." * bool(names)
        )

    def labels(self) -> dict[str, Integers]:
        """For each grouping, the number of each run's set, from 0, or -1 if it is in none.

        A run that is in several layers gets the number of the smallest.
        """
        return {groups.name: groups.labels(self.runs) for groups in self.groups}

    def _check_type(self) -> None:
        """Raise `InvalidArgument` unless the claims and groups are what the type promises.

        It is run on designs from outside, and by the tests on all.
        """
        for view in reversed(type(self).__mro__):
            vars(view).get("_check_promise", bool)(self)

    def _check_promise(self) -> None:
        """Raise `InvalidArgument` unless the design has what this class adds to its bases."""

    def _fields_for(self, columns: Sequence[int]) -> dict[str, Any]:
        """The fields of a subclass that change when only ``columns`` are kept."""
        return {}

    def _require(self, promise: bool, what: str) -> None:
        if not promise:
            raise InvalidArgument(f"a {type(self).__name__} must {what}.")

    def _heading(self) -> str:
        return shape_in_words(self.runs, self.factors)

    def _identity(self) -> tuple[object, ...]:
        fields = fields_of(self)
        for about_the_recipe in ("guarantees", "recipe", "uniform", "provenance"):
            del fields[about_the_recipe]
        fields["groups"] = frozenset(self.groups)
        compared = (
            content(value) if isinstance(value, np.ndarray) else value for value in fields.values()
        )
        return (frozenset(self.claims), *compared)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design):
            return NotImplemented
        return self is other or self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __len__(self) -> int:
        return self.runs

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if (wanted := np.dtype(dtype)).type in (np.float32, np.float16) and copy is not False:
            return rounded_within_cells(self.points, self.levels, self.claims, wanted)
        return np.array(self.points, dtype=dtype, copy=copy)

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _reassemble, (type(self), fields_of(self))

    def __repr__(self) -> str:
        claims = [str(claim) for claim in self.claims]
        if len(claims) > 6:
            claims[5:] = [f"and {len(claims) - 5} more claims"]
        return f"<{type(self).__name__}: {'; '.join([self._heading(), *claims])}>"

    def _repr_html_(self) -> str:
        title = f"{type(self).__name__}: {shape_in_words(self.runs, self.factors)}"
        claims = [(guarantee.claim, guarantee.rule.name) for guarantee in self.guarantees]
        from graticule.display.markup import table_html
        from graticule.display.run_tables import runs_html, shown_factors, shown_runs

        points = self.points[: shown_runs(self.runs), : shown_factors(self.factors)]
        labels = [("run", np.arange(len(points))), *self.labels().items()]
        columns = [(name, values[: len(points)].tolist()) for name, values in labels]
        columns += [
            (f"x{column}", [int(x * levels) if levels else f"{x:.4f}" for x in values])
            for column, (values, levels) in enumerate(zip(points.T, self.levels, strict=False))
        ]
        runs = runs_html(title, columns, self.runs, more_columns=points.shape[1] < self.factors)
        return runs + table_html("Claims", ["claim", "rule"], claims)


def assemble(
    kind: type[D],
    points: Floats | Deferred,
    *,
    guarantees: Iterable[Guarantee],
    recipe: Iterable[str],
    levels: Iterable[int | None] | None = None,
    groups: Iterable[Groups] = (),
    uniform: bool = False,
    source: Source | None = None,
    provenance: Provenance | None = None,
    own: Mapping[str, object] | None = None,
) -> D:
    """Make a design whose claims the caller vouches for. Nothing is checked.

    The design takes over ``points`` without a copy; column-major order is the fastest to verify.
    ``own`` holds the fields that ``kind`` adds.
    """
    groupings = {each.name: each for each in groups}
    by_claim: dict[Claim, Guarantee] = {}
    for guarantee in guarantees:
        claim = truly_named(guarantee.claim, groupings)
        by_claim.setdefault(claim, Guarantee(claim, guarantee.rule))
    fields = {
        "points": points,
        "levels": (None,) * points.shape[1] if levels is None else tuple(levels),
        "guarantees": tuple(by_claim.values()),
        "groups": tuple(groupings.values()),
        "recipe": tuple(recipe),
        "uniform": uniform,
        "source": source,
        "provenance": provenance or Provenance(),
        **(own or {}),
    }
    design = object.__new__(kind)
    for field in attrs.fields(kind):
        value = fields[field.name]
        object.__setattr__(
            design, field.name, locked(value) if isinstance(value, np.ndarray) else value
        )
    return design


def derivable(design: Design) -> list[Guarantee]:
    """A design's guarantees, in terms of the built-in claims that operations can reason from."""
    return [
        guarantee if claim is guarantee.claim else Guarantee(claim, guarantee.rule)
        for guarantee in design.guarantees
        for claim in in_built_in_terms(guarantee.claim, design.runs)
    ]


class Changes(TypedDict, total=False):
    """The fields that an operation may change, as `assemble` takes them."""

    points: Floats
    levels: Iterable[int | None] | None
    guarantees: Iterable[Guarantee]
    groups: Iterable[Groups]
    recipe: Iterable[str]
    uniform: bool
    source: Source | None
    provenance: Provenance
    own: Mapping[str, object]


def amended(kind: type[D], design: Design, **changes: Unpack[Changes]) -> D:
    """The same design as exactly a ``kind``, with some fields changed. Nothing is checked."""
    names = attrs.fields_dict(type(design))  # As they are stored, deferred points stay so.
    fields = _as_arguments({name: object.__getattribute__(design, name) for name in names})
    own = fields["own"] | dict(changes.get("own", {}))
    fields.update(changes, own=own)
    return assemble(kind, **fields)


def restored(kind: type[D], fields: Mapping[str, Any]) -> D:
    """A design from its stored fields. One stored without a provenance gets it from its recipe."""
    arguments = _as_arguments(fields)
    if "provenance" not in arguments:
        arguments["provenance"] = Provenance.of_recipe(fields["recipe"])
    return assemble(kind, **arguments)


def _as_arguments(fields: Mapping[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in fields.items() if name not in Changes.__annotations__}
    return {name: value for name, value in fields.items() if name not in own} | {"own": own}


def views_of(kind: type[Design]) -> tuple[type[Design], ...]:
    """The library's named types that together make up the type of a design."""
    views: tuple[type[Design], ...] = vars(kind).get("_views", (kind,))
    return views


def partition(design: Design, name: str | None = None) -> Groups:
    """A grouping that has each run in one set: by default the slices, or else the finest."""
    usable = {each.name: each for each in design.groups if each.partitions(design.runs)}
    if name is None and (finest := usable.get("slice") or usable.get("batch")):
        return finest
    if name is None and (others := [each for each in usable.values() if each.name != "layer"]):
        return max(others, key=len)
    if isinstance(name, str) and name in usable:
        return usable[name]
    raise InvalidArgument(
        f"this {type(design).__name__} is not divided by {'slice' if name is None else name!r}. "
        + (
            f"It is by {', '.join(map(repr, usable))}."
            if usable
            else "sliced_lhd, stack and group_by make one that is."
        )
    )


def chosen_grouping(design: Design, name: str | None = None) -> Groups:
    """Like `partition`, but the sets may leave runs out. Those of a named grouping may overlap."""
    if name is not None:
        return design.grouping(name)
    disjoint = [
        sets for sets in design.groups if sets.name != "layer" and not sets.overlaps(design.runs)
    ]
    if not disjoint:
        return partition(design)
    return max(disjoint, key=lambda sets: (sets.name == "slice", sets.name == "batch", len(sets)))


def as_design(value: object, name: str = "design") -> Design:
    """Refuse an argument that is not a design."""
    return instance(name, value, Design, "certify(points, claims) makes a design from an array.")


def as_designs(values: Iterable[Design], function: str) -> list[Design]:
    """Refuse an argument that is not a list of designs."""
    listed = isinstance(values, Iterable) and not isinstance(values, str)
    designs = [as_design(value, "each of designs") for value in values] if listed else []
    if not designs:
        raise InvalidArgument(
            f"designs must be a list of one or more designs, as in {function}([a, b])."
        )
    return designs


def _reassemble(kind: type[D], fields: dict[str, Any]) -> D:
    """Unpickle a design. Pickles name this function."""
    return restored(kind, fields)


def as_one_step(design: D, step: str, provenance: Provenance | None = None) -> D:
    """A family's design, whose recipe names the call and then the operations that it ran."""
    recipe = [f"{step}, which is:", *(f"  {line}" for line in design.recipe)]
    return amended(type(design), design, recipe=recipe, provenance=provenance or design.provenance)


def grouping_named(design: Design, name: str) -> Groups | None:
    """The design's grouping of that name, or None where it has none."""
    return next((groups for groups in design.groups if groups.name == name), None)
