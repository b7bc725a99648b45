"""What a notebook shows of fields, squares, designs, recipes and nets, and what a marker says."""

import cProfile
import pickle
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import graticule as gr
from graticule import plot
from tests.plot.reading import places, rows_of, titles, words
from tests.refusals import refused


def tables(value):
    """Each table by its caption, as rows of texts."""
    page = ElementTree.fromstring(f"<div>{value._repr_html_()}</div>")
    return {
        table.find("caption").text: [
            [cell.text for cell in row] for row in table.iter("tr") if len(row)
        ]
        for table in page.iter("table")
    }


def test_a_field_shows_its_polynomial_and_labelled_tables():
    shown = tables(field := gr.finite_field(4))
    assert "modulo 2, where z² + z + 1 = 0" in field._repr_html_()
    assert [name for _, name in shown["Elements"][1:]] == ["0", "1", "z", "z + 1"]
    assert ["".join(row) for row in shown["Sums"]] == ["+0123", "00123", "11032", "22301", "33210"]
    assert ["".join(row) for row in shown["Products"][1:]] == ["00000", "10123", "20231", "30312"]


def test_other_fields():
    nine = tables(gr.finite_field(9))
    assert "z² + 2z + 2 = 0" in gr.finite_field(9)._repr_html_()
    assert dict(nine["Elements"])[nine["Products"][1 + 3][1 + 3]] == "z + 1"  # z² = -2z - 2
    assert list(tables(gr.finite_field(5))) == ["Sums", "Products"]
    assert "z¹⁰ + z⁶" in gr.finite_field(1024)._repr_html_()
    assert tables(gr.finite_field(1000003)) == {}


def test_squares_show_as_squares_and_a_pair_is_overlaid():
    squares = gr.latin_squares(3, 2)
    shown = tables(squares)
    assert shown["Square 1"] == squares[1].astype(str).tolist()
    assert shown["Together: 9 of 9 pairs"][1] == ["1,2", "2,0", "0,1"]
    assert "bold" not in squares._repr_html_()
    assert list(tables(squares[0]).values()) == [shown["Square 0"]]
    clash = gr.Squares([[[0, 1], [1, 0]], [[0, 1], [1, 1]]])
    assert "Together: 3 of 4 pairs" in tables(clash)
    assert clash._repr_html_().count("bold") == 2
    assert "first 12 of 15" in gr.latin_squares(16, 15)._repr_html_()


def test_squares_are_otherwise_an_integer_array():
    squares = gr.latin_squares(4, 3)
    assert isinstance(squares, np.ndarray)
    assert (squares.dtype, type(squares.max())) == (np.int64, np.int64)
    for derived in (squares + 1, squares == 1, squares.sum(0), pickle.loads(pickle.dumps(squares))):
        assert type(derived) is np.ndarray
    for other in (squares[0, 0], squares[:, :2], squares.astype(float), gr.latin_squares(33)):
        assert other._repr_html_() is None


@pytest.mark.parametrize("symbols", [[[0, 1]], [[0, 1], [1]], [[0.5]], [["<b>"]], [], 3])
def test_what_is_no_square_is_refused(symbols):
    with refused("must be a square of whole numbers"):
        gr.Squares(symbols)


def test_small_designs_and_plans_show_whole():
    array = gr.bose(7)
    runs, _ = tables(array).values()
    assert [list(map(int, row[1:])) for row in runs[1:]] == array.symbols.tolist()
    for count, lines in (64, 64), (65, 11):
        plan = gr.assign(gr.latin_hypercube(count, 1, rng=1), [gr.Continuous("heat", 0, 9)])
        assert len(next(iter(tables(plan).values()))) == 1 + lines


@pytest.mark.parametrize(("base", "m", "block"), [(2, 3, 0), (3, 2, 0), (2, 3, 128)])
def test_a_nets_points_are_drawn_inside_their_cells(base, m, block):
    net = gr.net(gr.faure(2, base=base), m, block=block)
    figure = plot.projection(net)
    assert np.allclose(places(figure.axes[0]), rows_of((net.cells(net.runs) + 0.5) / net.runs))
    assert "centres" in words(figure)


def test_scrambled_points_are_centred_only_among_intervals():
    net = gr.scramble(gr.net(gr.sobol(2), 2), rng=1)
    assert places(plot.projection(net).axes[0]) == rows_of(net.points)
    assert places(plot.intervals(net).axes[0]) == rows_of((net.cells(4) + 0.5) / 4)


def test_no_point_is_drawn_outside_a_claimed_cell():
    points = [[0, 0], [0.25, 0.25], [0.5, 0.5], [0.75, 0.75]]
    design = gr.certify(points, gr.Balanced(1, 3))
    assert places(plot.projection(design).axes[0]) == rows_of(points)


def test_steps_are_the_designs_that_the_recipe_was_given():
    made = []

    def recipe(rng):
        made.extend(gr.latin_hypercube(4, 2, strength=2, rng=rng) for _ in range(2))
        made.append(gr.stack(made))
        made.append(gr.interleave(made[-1], rng=rng))
        return made[-1]

    figure = plot.steps(recipe, rng=1)
    assert [places(ax) for ax in figure.axes] == [rows_of(each.points) for each in made]
    assert titles(figure)[2:] == ["3. stack of 2 designs", "4. interleave()"]
    assert "each of 2 slices (4 runs): Latin" in words(figure)


def test_steps_leave_a_profiler_running_even_after_an_error():
    before, profiler = sys.getprofile(), cProfile.Profile()
    with refused("runs must be at least 1"):
        plot.steps(lambda rng: gr.latin_hypercube(0, 2))
    assert sys.getprofile() is before
    with profiler:
        with refused("what the recipe returns"):
            plot.steps(lambda rng: None)
        gr.finite_field(2)
    assert "finite_field" in {getattr(each.code, "co_name", "") for each in profiler.getstats()}


def test_steps_of_a_list_and_refusals():
    wide, narrow = gr.bose(2), gr.latin_hypercube(3, 1, rng=1)
    assert [ax.get_ylabel() for ax in plot.steps([narrow, wide], [0, 2]).axes] == ["run", "x2"]
    for wrong in (wide, [], 3):
        with refused("steps takes a recipe"):
            plot.steps(wrong)
    with refused("columns"):
        plot.steps([wide], [0, 3])


@pytest.mark.parametrize("answer", [..., None, [[0], [1, 2]], [["a"], ["b"]], [[0.1], [np.nan]]])
def test_a_marker_turns_down_what_is_no_answer(answer, capsys):
    gr.exercise(2, 1, gr.Latin())(answer)
    assert capsys.readouterr().out.startswith("Not yet: ")


@pytest.mark.parametrize(
    ("last", "said"),
    [
        ([0, 1, 0, 5], "Not yet: column 1 has 3 different symbols, not 2."),
        ([0, 1, 0, 2], "Not yet: column 1 has 3 different symbols, not 2."),
        ([1, 2, 1, 2], "Correct."),
        ([0, 2, 1, 3], "Correct."),
    ],
)
def test_a_marker_counts_the_symbols(last, said, capsys):
    gr.exercise(4, 2, gr.Strength(2, levels=2))(np.column_stack([[0, 0, 1, 1], last]))
    assert capsys.readouterr().out.strip() == said


@pytest.mark.parametrize(
    ("claim", "column"),
    [
        (gr.Each(gr.Latin(), [[0, 1], [2, 3, 4]]), [0, 3, 0, 2, 4]),
        (gr.Each(gr.Latin(), [[0, 1]]), [0, 1, 1, 2]),
        (gr.Balanced(1, 2), [0, 1, 2, 0, 0, 2]),
    ],
)
def test_a_marker_counts_symbols_only_in_an_orthogonal_array(claim, column, capsys):
    gr.exercise(len(column), 1, claim)(np.c_[column])
    assert capsys.readouterr().out == "Correct.\n"


def test_an_exercise_that_cannot_be_marked_is_refused():
    with refused("needs a claim"):
        gr.exercise(4, 2)
    with refused("names column 5"):
        gr.exercise(4, 2, gr.Latin(columns=[5]))


def test_the_note_on_centring_names_the_steps_that_it_is_true_of():
    net = gr.net(gr.sobol(2), 4)
    figure = plot.steps([net, gr.scramble(net, rng=1)])
    assert figure.get_supxlabel().startswith("In step 1, runs are drawn at the centres")
