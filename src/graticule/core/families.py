"""The types of design, and the one place where a result's type is chosen.

A type is a view: it adds no data, but promises some claims or groupings and offers ways to look at
them. A design that keeps the promises of several types is an instance of them all.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast

import attrs
import numpy as np

from graticule.core.arguments import whole
from graticule.core.cells import cells_of_centres
from graticule.core.design import (
    Changes,
    D,
    Design,
    amended,
    as_design,
    derivable,
    restored,
    views_of,
)
from graticule.core.errors import InvalidArgument
from graticule.core.inference import claims_of_each, is_latin, known_strength, net_claims
from graticule.core.net_property import exponent
from graticule.core.slices import Slice, untyped_parts
from graticule.core.values import Integers, fields_of, locked

if TYPE_CHECKING:
    from graticule.digital.sequence import DigitalSequence
    from graticule.digital.sequence_block import SequenceBlock

S = TypeVar("S", bound=Slice)
Function = TypeVar("Function", bound=Callable[..., Any])


def _remembered(function: Function) -> Function:
    """`functools.cache`, for arguments that are classes, which mypy does not see as hashable."""
    return cast(Function, cache(function))


class SlicedDesign(Design):
    """A design whose runs are divided into slices.

    Attributes
    ----------
    slices
        Each slice, as a design of its own.
    """

    @cached_property
    def slices(self) -> tuple[Slice, ...]:
        """Its slices."""
        return typed_parts(self, "slice", Slice)

    def _check_promise(self) -> None:
        self._require(self.grouping("slice").partitions(self.runs), "have each run in one slice")


class NestedDesign(Design):
    """A design with layers, each inside the next. The last is the whole.

    Attributes
    ----------
    layers
        Each layer as a design of its own, smallest first.
    """

    @cached_property
    def layers(self) -> tuple[Slice, ...]:
        """Its layers, smallest first."""
        return typed_parts(self, "layer", Slice)

    def _check_promise(self) -> None:
        self._require(
            self.grouping("layer").nests(self.runs),
            "have each layer inside the next, and all its runs in the last",
        )


class OrthogonalArray(Design):
    """A design whose columns are all discrete: OA(runs, factors, levels, strength).

    Attributes
    ----------
    levels
        The number of levels of each column.
    symbols
        The level of each run in each column, from 0.
    strength
        The strength that its claims guarantee.
    """

    levels: tuple[int, ...]

    @cached_property
    def symbols(self) -> Integers:
        """The level of each run in each column, from 0."""
        return locked(cells_of_centres(self.points, np.array(self.levels)))

    @cached_property
    def strength(self) -> int:
        """The strength that its claims guarantee. `inspect` may find more."""
        return known_strength(self.claims, self.runs, self.factors, dict(enumerate(self.levels)))

    def _check_promise(self) -> None:
        self._require(None not in self.levels, "have only discrete columns")


class LatinHypercube(Design):
    """A design with one run in each of ``runs`` cells of every continuous column."""

    def _check_promise(self) -> None:
        self._require(is_latin(self), "claim to be Latin")


class Net(Design):
    """A (t, m, s)-net: each elementary interval of volume b^(t - m) holds b^t of its b^m runs.

    Attributes
    ----------
    base, m, t
        The base b, the logarithm of the number of runs to that base, and the t that its claims
        guarantee.
    sequence, indices
        The sequence that it is a block of, and each run's index there. A net that was certified, or
        changed after it was built, has neither.
    """

    @cached_property
    def base(self) -> int:
        """The base, b."""
        return net_claims(self.claims, self.factors)[0].base

    @property
    def m(self) -> int:
        """The logarithm of the number of runs, to its base."""
        return exponent(self.runs, self.base) or 0

    @property
    def t(self) -> int:
        """The t that its claims guarantee, at most m. `t_value` may find a smaller one."""
        claims = net_claims(self.claims, self.factors)
        return min(self.m, *(claim.t for claim in claims if claim.base == self.base))

    @property
    def sequence(self) -> DigitalSequence:
        """The sequence that it is a block of, with any scrambling."""
        return block_of(self).sequence

    @property
    def indices(self) -> Integers:
        """The index of each run in its `sequence`, from 0."""
        return locked(block_of(self).indices(np.arange(self.runs)))

    def _check_promise(self) -> None:
        self._require(set(self.levels) == {None}, "have only continuous columns")
        self._require(bool(net_claims(self.claims, self.factors)), "claim to be a net")


def block_of(net: Net) -> SequenceBlock:
    """A net's place in its sequence, or a refusal if it has none."""
    if not hasattr(net.source, "sequence"):
        raise InvalidArgument(
            "this net is not a block of a sequence: it was certified, or changed after it was "
            "built. Add layers and cut slices before projecting, permuting or moving its points."
        )
    return cast("SequenceBlock", net.source)


class ArraySlice(OrthogonalArray, Slice):
    """A part of a design that is an array."""


class LatinSlice(Slice, LatinHypercube):
    """A part of a design that is a Latin hypercube on its own run count."""


class NetSlice(Slice, Net):
    """A part of a design that is a net."""


class SlicedPart(Slice, SlicedDesign):
    """A part of a design that has slices of its own."""


class NestedPart(Slice, NestedDesign):
    """A part of a design that has layers of its own."""


class SlicedArray(OrthogonalArray, SlicedDesign):
    """An array divided into slices.

    Attributes
    ----------
    slices
        Each slice, as an array of its own.
    """

    @cached_property
    def slices(self) -> tuple[ArraySlice, ...]:
        """Its slices, each an array."""
        return typed_parts(self, "slice", ArraySlice)


class NestedArray(OrthogonalArray, NestedDesign):
    """An array with layers.

    Attributes
    ----------
    layers
        Each layer as an array of its own, smallest first.
    """

    @cached_property
    def layers(self) -> tuple[ArraySlice, ...]:
        """Its layers, smallest first, each an array."""
        return typed_parts(self, "layer", ArraySlice)


class SlicedLHD(SlicedDesign, LatinHypercube):
    """A Latin hypercube divided into slices, each Latin on its own run count.

    Attributes
    ----------
    slices
        Each slice, as a Latin hypercube of its own.
    """

    @cached_property
    def slices(self) -> tuple[LatinSlice, ...]:
        """Its slices, each a Latin hypercube."""
        return typed_parts(self, "slice", LatinSlice)

    def _check_promise(self) -> None:
        self._require(is_latin(self, "slice"), "claim that each slice is Latin")


class NestedLHD(NestedDesign, LatinHypercube):
    """A Latin hypercube with layers, each Latin on its own run count.

    Attributes
    ----------
    layers
        Each layer as a Latin hypercube of its own, smallest first.
    """

    @cached_property
    def layers(self) -> tuple[LatinSlice, ...]:
        """Its layers, smallest first, each a Latin hypercube."""
        return typed_parts(self, "layer", LatinSlice)

    def _check_promise(self) -> None:
        self._require(is_latin(self, "layer"), "claim that each layer is Latin")


class SlicedNet(SlicedDesign, Net):
    """A net divided into smaller nets.

    Attributes
    ----------
    slices
        Each slice, as a net of its own.
    """

    @cached_property
    def slices(self) -> tuple[NetSlice, ...]:
        """Its slices, each a net."""
        return typed_parts(self, "slice", NetSlice)

    def _check_promise(self) -> None:
        _require_nets(self, "slice")


class NestedNet(NestedDesign, Net):
    """A net with layers, each a net.

    Attributes
    ----------
    layers
        Each layer as a net of its own, smallest first.
    """

    @cached_property
    def layers(self) -> tuple[NetSlice, ...]:
        """Its layers, smallest first, each a net."""
        return typed_parts(self, "layer", NetSlice)

    def _check_promise(self) -> None:
        _require_nets(self, "layer")


class SlicedSlice(SlicedPart, LatinSlice, SlicedLHD):
    """A row, column or block of slices: part of a design, and a sliced Latin hypercube itself."""


class BiSlicedLHD(SlicedLHD):
    """A table of slices, in which each row and each column is a sliced Latin hypercube.

    Attributes
    ----------
    slices
        Every slice, row by row: that of row i and column j is number i * columns + j.
    row_slices, column_slices
        Each row and each column of the table, as a sliced Latin hypercube.
    """

    @cached_property
    def row_slices(self) -> tuple[SlicedSlice, ...]:
        """Its rows, each with one slice for every column."""
        return typed_parts(self, "row", SlicedSlice)

    @cached_property
    def column_slices(self) -> tuple[SlicedSlice, ...]:
        """Its columns, each with one slice for every row."""
        return typed_parts(self, "column", SlicedSlice)

    def _check_promise(self) -> None:
        rows, columns = (_latin_partition(self, name) for name in ("row", "column"))
        slices, width = self.grouping("slice"), len(self.grouping("column"))
        self._require(
            len(slices) == len(self.grouping("row")) * width
            and np.array_equal(slices.labels(self.runs), rows * width + columns),
            "have one slice where each row meets each column, numbered row by row",
        )


class MultiSlicedLHD(SlicedLHD):
    """A Latin hypercube split into Latin blocks, and those again, down to its slices.

    Its groups are named "block", "subblock", "subsubblock" and so on, and last "slice".

    Attributes
    ----------
    slices
        The parts made by the last split. `blocks` gives those of the earlier splits.
    """

    def blocks(self, depth: int = 0) -> tuple[SlicedSlice, ...]:
        """The blocks made by split number ``depth``, from 0. The last split gives `slices`."""
        names = _block_names(self)
        if whole("depth", depth, minimum=0) >= len(names):
            raise InvalidArgument(
                f"depth must be under {len(names)}, the number of splits above the slices, "
                f"not {depth}. The last split gives design.slices."
            )
        return typed_parts(self, names[depth], SlicedSlice)

    def _check_promise(self) -> None:
        for outer, inner in itertools.pairwise([*_block_names(self), "slice"]):
            self._require(
                self.grouping(inner).homes(_latin_partition(self, outer)).min() >= 0,
                f"have each {inner} inside one {outer}",
            )


def block_name(depth: int) -> str:
    """What the blocks made by split number ``depth`` are called."""
    return "sub" * depth + "block"


def _block_names(design: Design) -> list[str]:
    present = {groups.name for groups in design.groups}
    return list(itertools.takewhile(present.__contains__, map(block_name, itertools.count())))


def _latin_partition(design: Design, name: str) -> Integers:
    """Each run's set of a name, once the sets are known to partition the runs and be Latin."""
    groups = design.grouping(name)
    design._require(groups.partitions(design.runs), f"have each run in one {name}")
    design._require(is_latin(design, name), f"claim that each {name} is Latin")
    return groups.labels(design.runs)


def _require_nets(design: Design, name: str) -> None:
    bases = [claim.base for claim in net_claims(design.claims, design.factors)[:1]]
    for _, sets in design.grouping(name).by_size():
        claims = net_claims(claims_of_each(sets, design.claims, design.runs), design.factors)
        design._require(
            any(claim.base in bases for claim in claims),
            f"claim that each {name} is a net in the base of the whole",
        )


_RECOGNISED: tuple[tuple[type[Design], ...], ...] = (
    (OrthogonalArray, Net, LatinHypercube),
    (BiSlicedLHD, MultiSlicedLHD, SlicedArray, SlicedNet, SlicedLHD, SlicedDesign),
    (NestedArray, NestedNet, NestedLHD, NestedDesign),
)
"""Types by points, by slices and by layers. A design gets the first that fits from each row."""

_PARTS = (SlicedSlice, SlicedPart, NestedPart, ArraySlice, NetSlice, LatinSlice)
"""Names for a part that is also of another type. They promise nothing of their own."""


def type_for(design: Design, wanted: type[Design] = Design) -> type[Design]:
    """The type of a result: the one that its structure shows, with any of ``wanted`` that fits.

    A design with discrete columns is typed as a Latin hypercube (in its other columns) only if
    ``wanted`` is one.
    """

    @_remembered
    def keeps_own_promise(view: type[Design]) -> bool:
        try:
            vars(view).get("_check_promise", bool)(design)
        except InvalidArgument:
            return False
        return True

    def holds(view: type[Design]) -> bool:
        # A closure that called itself would keep the points alive until a garbage collection.
        bases = (base for base in reversed(view.__mro__) if issubclass(base, Design))
        return all(map(keeps_own_promise, bases))

    def evident(view: type[Design]) -> bool:
        if view is LatinHypercube and any(kind._stands_for_latin for kind in chosen):
            return False
        if view is MultiSlicedLHD and not _block_names(design):
            return False
        return not (issubclass(view, LatinHypercube) and any(design.levels)) and holds(view)

    ancestors = (base for view in views_of(wanted) for base in view.__mro__)
    chosen = [view for view in ancestors if issubclass(view, Design) and holds(view)]
    for views in _RECOGNISED:
        chosen += itertools.islice(filter(evident, views), 1)
    return combined(*chosen)


@_remembered
def combined(*views: type[Design]) -> type[Design]:
    """The type that inherits from all of ``views``.

    If the library has no such type, one is made, and named after the first.
    """
    named = [
        part
        for part in _PARTS
        if all(
            any(issubclass(view, base) for view in views)
            for base in part.__mro__
            if base not in _PARTS
        )
    ]
    every = dict.fromkeys([*views, *named, Design])
    narrowest = [view for view in every if not any(view in other.__mro__[1:] for other in every)]
    return narrowest[0] if len(narrowest) == 1 else _joint_type(*narrowest)


@_remembered
def _joint_type(*views: type[Design]) -> type[Design]:
    namespace = {
        "_views": views,
        "__module__": __name__,
        "__doc__": views[0].__doc__,
        "__reduce__": lambda design: (_rejoined, (views, fields_of(design))),
    }
    return type(views[0].__name__, views, namespace)


def _rejoined(views: tuple[type[Design], ...], fields: dict[str, Any]) -> Design:
    """Unpickle a design of several types. Pickles name this function."""
    return restored(combined(*views), fields)


def typed(kind: type[D], design: Design) -> D:
    """``design`` with the type that its structure shows, which the caller knows is a ``kind``."""
    return cast(D, amended(type_for(design, kind), design))


def viewed_as(kind: type[D], design: Design) -> D:
    """A design as a type that a user asks for, or a refusal that says which promise it lacks."""
    if not (isinstance(kind, type) and issubclass(kind, Design)):
        raise InvalidArgument(
            f"kind must be a type of design, such as SlicedLHD, not {kind!r:.60}."
        )
    if isinstance(design, kind):
        return design
    if attrs.fields_dict(kind).keys() - fields_of(design).keys() or not (
        None in design.levels or not issubclass(kind, LatinHypercube)
    ):
        raise InvalidArgument(f"this {type(design).__name__} is not a {kind.__name__}.")
    amended(kind, design)._check_type()
    return cast(D, amended(combined(kind, *views_of(type(design))), design))


def derive(kind: type[D], parent: Design, step: str, **changes: Unpack[Changes]) -> D:
    """Make a design from ``parent``, with ``step`` added to its recipe. No claim is checked.

    Fields not among ``changes`` carry over, except the source. The type is chosen by `type_for`.
    """
    kept: Changes = {
        "recipe": (*parent.recipe, step),
        "guarantees": derivable(parent),
        "source": None,
    }
    return typed(kind, amended(kind, parent, **kept | changes))


def parts(design: Design, name: str = "slice") -> tuple[Slice, ...]:
    """The sets of one of a design's groupings, each as a design of its own.

    Parameters
    ----------
    design
        Any design.
    name
        The grouping. ``design.slices`` and ``design.layers`` are the parts of "slice" and "layer".

    Returns
    -------
    tuple of Slice
        Each keeps the claims about its runs, and any smaller sets of runs inside it, with their
        claims. Its ``rows`` say which of the design's runs it has.

    Raises
    ------
    InvalidArgument
        If the design has no grouping of that name.

    See Also
    --------
    group_by : Adds a grouping.
    condition : The runs in one cell.

    References
    ----------
    The manual, "What a design is: Groupings" (docs/designs.md).

    Examples
    --------
    >>> import graticule as gr
    >>> days = gr.stack([gr.latin_hypercube(n, 2) for n in (3, 5)], name="day")
    >>> gr.parts(days, "day")[1]
    <LatinSlice: 5 runs x 2 factors; Latin>
    """
    return typed_parts(as_design(design), name, Slice)


def typed_parts(design: Design, name: str, kind: type[S]) -> tuple[S, ...]:
    """`parts`, which the caller knows to be of a ``kind``."""
    types: dict[object, type[Design]] = {}
    found = []
    for part in untyped_parts(design, design.grouping(name)):
        if (structure := (part.runs, part.claims, part.groups)) not in types:
            types[structure] = type_for(part, kind)
        found.append(cast(S, amended(types[structure], part)))
    return tuple(found)
