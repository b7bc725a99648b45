"""Computed figures are written into a page's marked blocks, and nothing else changes."""

import pytest

from tools.generated import markdown_table, read_block, replace_block

PAGE = """# Figures

<!-- generated: sizes -->
old
<!-- end -->

- It takes <!-- generated: runs -->12<!-- end --> runs.
"""


@pytest.fixture
def page(tmp_path):
    (tmp_path / "page.md").write_text(PAGE, encoding="utf-8")
    return tmp_path / "page.md"


def test_a_table_is_set_off_by_blank_lines_however_often_it_is_written(page):
    for _ in range(2):
        replace_block(page, "sizes", markdown_table(["Runs", r"\1"], [[1000, 0.12345]]))
    table = "| Runs | \\1 |\n| --- | --- |\n| 1000 | 0.123 |"
    assert page.read_text(encoding="utf-8") == PAGE.replace("old", f"\n{table}\n")
    assert read_block(page, "sizes") == table


def test_a_figure_stays_in_its_sentence(page):
    replace_block(page, "runs", "130")
    assert page.read_text(encoding="utf-8") == PAGE.replace("12", "130")


@pytest.mark.parametrize("text", ["", PAGE * 2, PAGE.replace("<!-- end -->", "", 1)])
def test_a_block_that_is_absent_repeated_or_unclosed_is_refused(page, text):
    page.write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match="generated: sizes"):
        replace_block(page, "sizes", "new")
    assert page.read_text(encoding="utf-8") == text
