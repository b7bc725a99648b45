import numpy as np
import pytest

import graticule as gr
from graticule.core.arguments import MAX_ENTRIES, MAX_FACTORS, check_size, readable, whole, wholes
from graticule.core.values import locked_integers
from graticule.extras import needs_extra
from tests.refusals import refused


@pytest.mark.parametrize("value", [2.0, "2", None, True, [2], np.float64(2)])
def test_only_whole_numbers_are_whole(value):
    with refused(f"runs must be a whole number, not {value!r}."):
        whole("runs", value)


def test_numpy_integers_are_accepted():
    assert type(whole("runs", np.int8(3))) is int
    assert wholes("sizes", np.array([1, 2])) == (1, 2)
    assert gr.full_factorial(2, np.array(3)).runs == 9


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (3, "sizes must be a list of whole numbers, not 3."),
        ("12", "sizes must be a list of whole numbers, not '12'."),
        ([], "sizes must not be empty."),
        ([1, 0], "each of sizes must be at least 1, not 0."),
    ],
)
def test_lists_of_whole_numbers(values, message):
    with refused(message):
        wholes("sizes", values)


def test_integer_arrays_are_not_rounded_or_ragged():
    with refused("not values of type float64"):
        locked_integers([1.5])
    with refused("rows of equal length"):
        locked_integers([[1], [1, 2]])
    assert locked_integers(np.array([3], dtype=np.uint8)).dtype == np.int64


def test_size_limits_are_exact():
    check_size(MAX_ENTRIES // MAX_FACTORS, MAX_FACTORS)
    with refused("65,537 factors is past the limit of 65,536.", gr.TooLarge):
        check_size(1, MAX_FACTORS + 1)
    with refused("134,217,729 runs of 2 factors is past the limit of 268,435,456", gr.TooLarge):
        check_size(MAX_ENTRIES // 2 + 1, 2)
    assert [readable(10**15 - 1), readable(10**15), readable(10**5000)] == [
        "999,999,999,999,999",
        "about 10^15",
        "about 10^5000",
    ]


def test_a_missing_extra_says_what_to_install():
    with refused("absent_module is not installed", gr.MissingExtra) as caught, needs_extra("plot"):
        import absent_module  # noqa: F401
    assert 'pip install ".[plot]"' in str(caught.value)


def test_bad_arguments_are_value_errors():
    for kind in (gr.InvalidArgument, gr.TooLarge, gr.Impossible, gr.NoKnownConstruction):
        assert issubclass(kind, gr.GraticuleError)
        assert issubclass(kind, ValueError)
    assert not issubclass(gr.NoKnownConstruction, gr.Impossible)
    assert str(gr.Impossible("no.", [{"a": 1, "b": "c"}, {"a": 2}])) == "no. Try a=1, b='c' or a=2."
    assert str(gr.Impossible("no.")) == "no."
