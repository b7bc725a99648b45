"""The library's sequences and Latin hypercubes as engines for `scipy.stats.qmc`.

They work wherever SciPy takes an engine, such as `scipy.integrate.qmc_quad`,
`scipy.stats.qmc.MultivariateNormalQMC` and a distribution's ``sample``, and they take the keywords
of SciPy's own. As there, ``d`` counts factors and ``n`` runs, an engine has a position that moves,
and ``seed`` is an older name for ``rng``.
"""

from typing import Any, Literal, Self, TypeAlias

import numpy as np
from scipy.stats.qmc import QMCEngine

import graticule as gr
from graticule.constructions.latin import latin_hypercube
from graticule.constructions.nets.niederreiter import faure, niederreiter
from graticule.constructions.nets.sobol import MAX_FACTORS, sobol
from graticule.core.arguments import check_size, whole
from graticule.core.draws import Draws, Seed, draw_key
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.values import Floats
from graticule.digital.sequence import DigitalSequence, as_sequence

__all__ = ["Faure", "LatinHypercube", "Niederreiter", "SequenceEngine", "Sobol"]

_Seed: TypeAlias = "Seed | np.random.RandomState"
_Optimization: TypeAlias = Literal["random-cd", "lloyd"] | None


def _generator(rng: Any, seed: Any) -> np.random.Generator:
    """A generator that can spawn others, which SciPy needs and a legacy one cannot do."""
    if rng is not None and seed is not None:
        raise InvalidArgument("give rng or its older name, seed, but not both.")
    given = seed if rng is None else rng
    if isinstance(given, np.random.RandomState):
        given = given.randint(2**31, size=4)
    elif isinstance(given, Draws):
        given = draw_key(given)
    try:
        generator = np.random.default_rng(given)
    except (TypeError, ValueError):
        raise InvalidArgument(
            f"rng must be None, a whole number from 0 or a NumPy generator, not {given!r:.60}."
        ) from None
    if isinstance(generator.bit_generator.seed_seq, np.random.SeedSequence):
        return generator
    return np.random.default_rng(generator.integers(2**63, size=2))


class _Engine(QMCEngine):  # type: ignore[misc]
    """What SciPy asks of an engine beyond its documented interface.

    SciPy makes further engines by calling the class. `scipy.integrate.qmc_quad` passes a seed and
    ``_init_quad``; a distribution's ``sample`` passes a seed, ``d=1``, ``scramble`` and
    ``optimization``.
    """

    num_generated: int
    rng: np.random.Generator
    optimization_method: Any
    scramble = True

    def __init__(
        self, d: int, scramble: bool, optimization: _Optimization, generator: np.random.Generator
    ) -> None:
        method = optimization.lower() if isinstance(optimization, str) else optimization
        if method not in (None, "random-cd", "lloyd"):
            raise InvalidArgument(
                f"optimization must be None, 'random-cd' or 'lloyd', not {optimization!r:.60}."
            )
        if method == "lloyd" and d < 2:
            raise InvalidArgument("optimization='lloyd' needs d of at least 2.")
        super().__init__(d=d, optimization=method, rng=generator)
        self.scramble = scramble
        self._init_quad: dict[str, object] = {"d": d, "optimization": method}

    def random(self, n: int = 1, *, workers: int = 1) -> Floats:
        """The next ``n`` points, one to a row. ``workers`` has no effect."""
        points: Floats = self._random(whole("n", n, minimum=0))
        if self.optimization_method is not None and len(points) > 1:
            points = self._optimized(points)
        self.num_generated += len(points)
        return points

    def _optimized(self, points: Floats) -> Floats:
        # SciPy's optimiser keeps the generator that the engine began with, which reset replaces.
        return np.asarray(self.optimization_method(np.ascontiguousarray(points), rng=self.rng))


class SequenceEngine(_Engine):
    """Consecutive points of any sequence, Owen-scrambled unless ``scramble`` is false.

    Any ``n`` may be drawn, and every scrambled point is uniform. A draw is a net if ``n`` is a
    power of the base that divides the number of points drawn before it.

    Parameters
    ----------
    sequence
        Any digital sequence. Without one, it is ``sobol(d)``.
    d
        The number of factors, which is the sequence's own if there is one.
    scramble
        Whether to draw from ``scramble(sequence, rng=rng)``.
    optimization
        One of SciPy's optimisers, to be applied to each draw, which is then no longer a net.
    rng, seed
        The seed or generator, under either name.

    Raises
    ------
    InvalidArgument
        If ``d`` and ``sequence`` disagree, or if both ``rng`` and ``seed`` are given.

    See Also
    --------
    graticule.net : The same points, as a design with claims.

    Attributes
    ----------
    sequence
        The sequence that is drawn from, with its scrambling.

    Notes
    -----
    The points do not depend on how many are drawn at a time. ``fast_forward`` computes none, and
    ``reset`` goes back to the first draw with the same randomness.

    A distribution's ``sample(n, rng=engine)`` does not draw from the engine. SciPy makes a new one
    of the same class with one factor, and passes on only ``scramble`` and ``optimization``. So it
    samples in base 2, whatever the engine's base. For another, use ``icdf(engine.random(n))``.

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule.qmc import SequenceEngine
    >>> engine = SequenceEngine(gr.faure(2, base=6), rng=1)
    >>> gr.t_value(engine.random(36), 6), engine.num_generated
    (0, 36)
    """

    def __init__(
        self,
        sequence: DigitalSequence | None = None,
        *,
        d: int | None = None,
        scramble: bool = True,
        optimization: _Optimization = None,
        rng: _Seed = None,
        seed: _Seed = None,
    ) -> None:
        if sequence is None:
            if d is None:
                raise InvalidArgument("give a sequence, or d for that of sobol(d).")
            sequence = sobol(whole("d", d))
        sequence, generator = as_sequence(sequence), _generator(rng, seed)
        if d is not None and whole("d", d) != sequence.factors:
            raise InvalidArgument(f"d is {d}, but the sequence has {sequence.factors} factors.")
        super().__init__(sequence.factors, scramble, optimization, generator)
        self.sequence = gr.scramble(sequence, rng=generator) if scramble else sequence
        self._init_quad["sequence"] = sequence

    def _replicate_with(self, **keywords: object) -> None:
        """Name the keywords that a subclass takes in place of the sequence."""
        del self._init_quad["sequence"]
        self._init_quad |= keywords

    def _check_position(self, position: int) -> None:
        self.sequence.check_capacity(position)

    def _random(self, n: int = 1, *, workers: int = 1) -> Floats:
        return self.sequence.points(n, start=self.num_generated)

    def fast_forward(self, n: int) -> Self:
        """Skip ``n`` points without making them."""
        position = self.num_generated + whole("n", n, minimum=0)
        self._check_position(position)
        self.num_generated = position
        return self


class Sobol(SequenceEngine):
    """`sobol` as an engine: SciPy's points, but with Owen's scrambling in place of a linear one.

    Parameters
    ----------
    d
        The number of factors.
    bits
        As in SciPy, keep only this many binary digits, which allows ``2**bits`` points. By default
        the points have full precision.
    scramble, optimization, rng, seed
        As for `SequenceEngine`.

    Examples
    --------
    >>> from scipy.integrate import qmc_quad
    >>> from graticule.qmc import Sobol
    >>> result = qmc_quad(lambda x: x[0] * x[1], [0, 0], [1, 1], qrng=Sobol(2, rng=1))
    >>> print(f"{result.integral:.3f}")
    0.250
    """

    MAXDIM = MAX_FACTORS
    bits: int | None = None

    def __init__(
        self,
        d: int,
        *,
        scramble: bool = True,
        bits: int | None = None,
        optimization: _Optimization = None,
        rng: _Seed = None,
        seed: _Seed = None,
    ) -> None:
        if bits is not None and (bits := whole("bits", bits)) > 64:
            raise InvalidArgument(f"bits must be at most 64, not {bits}.")
        super().__init__(
            sobol(whole("d", d)), scramble=scramble, optimization=optimization, rng=rng, seed=seed
        )
        self.bits = bits
        self._replicate_with(bits=bits)

    @property
    def maxn(self) -> int:
        """The most points that it can draw."""
        return min(self.sequence.capacity, 1 << (self.bits or 64))

    def _check_position(self, position: int) -> None:
        super()._check_position(position)
        if position > self.maxn:
            raise TooLarge(f"bits={self.bits} allows {self.maxn:,} points, not {position:,}.")

    def _random(self, n: int = 1, *, workers: int = 1) -> Floats:
        if self.bits is None:
            return super()._random(n)
        self._check_position(self.num_generated + n)
        return np.asarray(np.floor(super()._random(n) * 2.0**self.bits) / 2.0**self.bits)

    def random_base2(self, m: int) -> Floats:
        """The next ``2**m`` points, which are refused unless they are a net."""
        if whole("m", m, minimum=0) > 62 or self.num_generated % 2 ** int(m):
            raise InvalidArgument(
                f"the 2^{m} points after the first {self.num_generated:,} are not an aligned block "
                "of the sequence. random(n) draws any number."
            )
        return self.random(2 ** int(m))


class Faure(SequenceEngine):
    """`faure` as an engine.

    Parameters
    ----------
    d, base
        The number of factors, and the base as for `faure`.
    scramble, optimization, rng, seed
        As for `SequenceEngine`.

    Examples
    --------
    >>> from graticule.qmc import Faure
    >>> Faure(2, base=3, scramble=False).random(3) * 3
    array([[0., 0.],
           [1., 1.],
           [2., 2.]])
    """

    def __init__(
        self,
        d: int,
        *,
        base: int | None = None,
        scramble: bool = True,
        optimization: _Optimization = None,
        rng: _Seed = None,
        seed: _Seed = None,
    ) -> None:
        super().__init__(
            faure(whole("d", d), base),
            scramble=scramble,
            optimization=optimization,
            rng=rng,
            seed=seed,
        )
        self._replicate_with(base=base)


class Niederreiter(SequenceEngine):
    """`niederreiter` as an engine.

    Parameters
    ----------
    d, base, latin
        The number of factors, and the options of `niederreiter`.
    scramble, optimization, rng, seed
        As for `SequenceEngine`.

    Examples
    --------
    >>> from graticule.qmc import Niederreiter
    >>> Niederreiter(5, base=4, rng=1).sequence.t
    1
    """

    def __init__(
        self,
        d: int,
        *,
        base: int = 2,
        latin: bool = False,
        scramble: bool = True,
        optimization: _Optimization = None,
        rng: _Seed = None,
        seed: _Seed = None,
    ) -> None:
        sequence = niederreiter(whole("d", d), base, latin=latin)
        super().__init__(sequence, scramble=scramble, optimization=optimization, rng=rng, seed=seed)
        self._replicate_with(base=base, latin=latin)


class LatinHypercube(_Engine):
    """`latin_hypercube` as an engine. Each draw is a new, independent design.

    Strength 2 works for the square of any prime power, and for every other size that
    `latin_hypercube` has an array for.

    Parameters
    ----------
    d
        The number of factors.
    scramble
        Whether each point lies at random in its cell. Otherwise it is at the centre.
    strength
        As for `latin_hypercube`.
    optimization
        "random-cd" lowers the centred discrepancy with `optimize`, which keeps the strength.
        "lloyd" is SciPy's optimiser, whose result is no longer Latin.
    rng, seed
        The seed or generator, under either name.

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule.qmc import LatinHypercube
    >>> points = LatinHypercube(5, strength=2, rng=1).random(16)
    >>> gr.certify(points, [gr.Latin(), gr.Strength(2, levels=4)]).runs
    16
    """

    def __init__(
        self,
        d: int,
        *,
        scramble: bool = True,
        strength: int = 1,
        optimization: _Optimization = None,
        rng: _Seed = None,
        seed: _Seed = None,
    ) -> None:
        check_size(1, whole("d", d))
        super().__init__(int(d), scramble, optimization, _generator(rng, seed))
        self.strength = self._init_quad["strength"] = whole("strength", strength)

    def _random(self, n: int = 1, *, workers: int = 1) -> Floats:
        if not n:
            return np.empty((0, self.d))
        design = latin_hypercube(n, self.d, strength=self.strength, rng=self.rng)
        if not self.scramble:
            design = gr.center(design)
        # With one run or one factor, every arrangement has the same discrepancy.
        if self._optimization == "random-cd" and min(n, self.d) > 1:
            design = gr.optimize(design, "discrepancy", rng=self.rng)
        return np.array(design)

    def _optimized(self, points: Floats) -> Floats:
        return points if self._optimization == "random-cd" else super()._optimized(points)
