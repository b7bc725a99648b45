"""A large table is read a passage at a time, with the result of reading it line by line."""

import os
import pickle
import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graticule as gr
from graticule.files import decoding
from graticule.files.decoding import Passage
from graticule.files.numerals import Notation, plain_numbers
from graticule.files.reading.lazy_sequences import Chained
from graticule.files.reading.read import tables_in
from graticule.files.reading.rows import RegularRows
from graticule.files.reading.sheets import Reading, split_file
from graticule.runtime.chunks import CHUNK_ENTRIES

CELLS = {
    "serial": lambda draws, row: str(row),
    "from one": lambda draws, row: str(row + 1),
    "digit": lambda draws, row: str(draws.randrange(3)),
    "digits": lambda draws, row: f"{draws.randrange(300):04}",
    "signs": lambda draws, row: "".join(draws.choices("+-", k=3)),
    "whole": lambda draws, row: draws.choice(["-1", "0", "1", "2"]),
    "float": lambda draws, row: repr(draws.random()),
    "exponent": lambda draws, row: f"{draws.gauss(0, 1):.18e}",
    "ambiguous": lambda draws, row: f"{draws.uniform(1, 9):.3f}",
    "text": lambda draws, row: draws.choice(["north", "North", "süd", "far east"]),
    "name": lambda draws, row: f"r{row}",
    "empty": lambda draws, row: "",
}
HEADINGS = ["run", "slice", "layer", "round", "replicate", "", "id", "order", "note", "x0", "a"]
ODDITIES = [
    *["", " ", "\t", "\n", "\n\n", "\r", "\f", "\0", "\x1a", "\x85", "\xa0", "\u2003", "\ufeff"],
    *['"', '""', '"1"', '"a\nb"', ' "1"', '"1,5"', "#", "\n# a remark\n", "\n```\n", "\n,,\n"],
    *[",", ";", ".", "1,", "1,234", "1.234", "0,5", "0.5", "1 234", "-0", "1e999", "nan", "1_0"],
    *["7", "x", "\u22121", "\uff11", "e\u0301", "\ntotal", "9007199254740993"],
]


def any_table(draws):
    """A file's bytes, with a few oddities, and the factors and options to read it with."""
    kinds = draws.choices(draws.sample(list(CELLS), 3), k=draws.choice([1, 1, 2, 3, 4]))
    kinds[:0] = draws.choice([[], [], ["serial"], ["serial", "digit"], ["from one"]])
    separator, mark = draws.choice([",.", ",.", ";,", ";.", "\t.", "\t,", " .", " ,"])
    rows = [
        [CELLS[kind](draws, row).replace(".", mark) for kind in kinds]
        for row in range(draws.choice([3, 12, 30, 130]))
    ]
    if draws.random() < 0.6:
        names = draws.choice([draws.sample(HEADINGS, len(kinds)), ["run", "slice", *"abcd"]])
        rows.insert(0, names[: len(kinds) - (draws.random() < 0.15)])
    forms = draws.choices(["{}", "{}", "{}", "{}", '"{}"', " {}", "{:>9}"], k=len(kinds))
    rows = [[form.format(cell) for form, cell in zip(forms, row, strict=False)] for row in rows]
    for _ in range(draws.choice([0, 0, 1, 1, 3])):
        if row := draws.choice(rows):
            at, oddity = draws.randrange(len(row)), draws.choice(ODDITIES)
            row[at] = draws.choice([oddity, oddity + row[at], row[at] + oddity])
    text = "\n".join(map(separator.join, rows)) + draws.choice(["\n", "\n", "", "\nThe end\n"])
    text = draws.choice(["", "", "", "A title\n", f"sep={separator}\n", "# made\n"]) + text
    text = text.replace("\n", draws.choice(["\n", "\n", "\n", "\r\n", "\r\n", "\r"]))
    data = text.encode(draws.choice([*["utf-8"] * 5, "utf-8-sig", "utf-16", "cp1252"]), "replace")
    options = draws.choice(
        [*[{}] * 6, {"decimal": ","}, {"decimal": "."}, {"header": False}, {"columns": [0]}]
    )
    factors = [
        draws.choice([gr.Continuous(name, -9, 300), gr.Categorical(name, [0, 1, 2, "north"])])
        for name in "ab"[: draws.choice([0, 0, 0, 0, 1, 2])]
    ]
    return data, factors or None, options


def outcome(data, factors, options):
    """All that reading gives, in plain values."""
    try:
        (table,) = tables_in(data, "table.csv", factors, Reading(**options))
    except gr.GraticuleError as error:
        return str(error)
    sheet = table.other_cells
    return (
        [(each.dtype.str, each.shape, each.tobytes()) for each in (table.values, table.written)],
        [(each.name, each.members.tolist(), each.numbers.tolist()) for each in table.groups],
        (table.names, table.ids, table.lines, table.notes, table.texts),
        (table.positions, table.label_positions),
        (sheet.names, tuple(map(tuple, sheet.columns)), tuple(sheet.lines), tuple(sheet.notation)),
    )


@settings(max_examples=6 * settings().max_examples)
@given(st.randoms(use_true_random=True), st.sampled_from([1, 16, 60, 250]))
def test_the_length_of_a_passage_changes_nothing(draws, length):
    case = any_table(draws)
    line_by_line = outcome(*case)  # The first passage is always read so, and here it is all.
    with mock.patch.dict(CHUNK_ENTRIES, text=length):
        assert outcome(*case) == line_by_line


@settings(max_examples=6 * settings().max_examples)
@given(
    st.text("0123456789.,+-eE_ nafix'\0\u2212\uff11", min_size=1, max_size=7)
    | st.builds("{}{}{}".format, st.integers(), st.sampled_from(".,e"), st.integers(0)),
    st.builds(Notation, st.sampled_from([".", ",", ""]), st.booleans()),
)
def test_a_plain_number_is_the_one_that_its_notation_parses(cell, notation):
    if (numbers := plain_numbers(f"a;{cell}\n", notation.mark, ";", [1])) is not None:
        assert numbers.item().hex() == notation.parse(cell.strip()).hex()


@pytest.mark.parametrize(
    "line",
    ["0.5,1\n", "0,5;1\r\n", "  0.5 \t 1 \n", "0.5, 1\n", '"a",0.5\n', "süd\t0.5\n", "0120\n"],
)
def test_the_usual_forms_are_not_split_line_by_line(line, monkeypatch):
    monkeypatch.setitem(CHUNK_ENTRIES, "text", 100)
    split, _ = split_file(("\ufeff" + line * 100).encode(), "table.csv", (), Reading())
    assert {type(piece) for piece in split.rows.pieces[1:]} == {RegularRows}


@pytest.mark.parametrize("cell", ["low", "0.5"])
def test_a_wide_table_is_not_split_again_for_each_column(cell, monkeypatch):
    monkeypatch.setitem(CHUNK_ENTRIES, "text", 3000)
    text = "".join(f"{row}{f',{cell}' * 400}\n" for row in range(6))
    with mock.patch.object(Passage, "content", autospec=True, side_effect=Passage.content) as reads:
        (table,) = tables_in(text.encode(), "table.csv", None, Reading())
    assert table.shape == (6, 400)
    assert reads.call_count < 6 * 30


@pytest.mark.parametrize("lines", ["0.25\n0\n0.5\n1\n", "7\n12\n-3\n100\n", "0120\n2101\n"])
def test_a_lone_column_is_not_made_into_rows(lines, monkeypatch):
    monkeypatch.setitem(CHUNK_ENTRIES, "text", 1000)
    data, rows = (lines * 5000).encode(), RegularRows.__iter__
    with mock.patch.object(RegularRows, "__iter__", autospec=True, side_effect=rows) as splits:
        (table,) = tables_in(data, "table.csv", None, Reading())
    assert len(table.values) == data.count(b"\n")
    assert splits.call_count < 8


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    design, path = (
        gr.sliced_lhd([10_000] * 2, 10, rng=1),
        tmp_path_factory.mktemp("large") / "a.csv",
    )
    gr.write(design, path)
    return design, path


def test_reading_takes_less_memory_than_the_file_has(export):
    design, path = export
    gr.read(path)
    tracemalloc.start()
    table = gr.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(table.values, design.points)
    assert peak < path.stat().st_size


def test_a_table_outlives_its_file_and_pickles_as_plain_values(export, file_with):
    path = file_with(export[1].read_bytes())
    table = gr.read(path, ignore="x9")
    path.unlink()
    assert b"lazy_" not in pickle.dumps(table)
    for each in (table, pickle.loads(pickle.dumps(table))):
        assert each.ids == tuple(map(str, range(20_000)))
        assert each.lines == tuple(range(2, 20_002))
        assert np.array_equal(each.responses("x9")["x9"], export[0].points[:, 9])


def test_a_fault_far_down_is_blamed_on_its_line(file_with):
    lines = ["0.25,0.5"] * 50_000
    lines[45_000] = "0.25,7"
    with pytest.raises(gr.BadFile, match=r"line 45001: 'b': 7\.0 is outside"):
        gr.read(file_with("\n".join(lines)), factors=[gr.Continuous(name, 0, 1) for name in "ab"])


def test_a_file_that_changes_while_it_is_read_is_refused(file_with):
    with decoding.opened(path := file_with("1,2\n" * 50_000)) as content:
        os.truncate(path, 8)
        with pytest.raises(gr.BadFile, match="changed while it was being read"):
            tables_in(content, path, None, Reading())


@given(st.lists(st.integers(0, 4), max_size=5), st.slices(12))
def test_chained_pieces_are_indexed_like_a_tuple(lengths, span):
    pieces = [range(10 * at, 10 * at + length) for at, length in enumerate(lengths)]
    items, chain = tuple(item for piece in pieces for item in piece), Chained(pieces)
    assert chain[span] == items[span]
    assert [chain[at] for at in range(-len(items), len(items))] == [*items, *items]
