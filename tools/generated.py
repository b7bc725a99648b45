"""Write computed figures into the pages that show them, so that none is copied by hand.

A page marks the place with ``<!-- generated: NAME -->`` and ``<!-- end -->``, which Markdown hides.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from graticule.files.atomic import write_atomically

DOCS = Path(__file__).resolve().parent.parent / "docs"
README = DOCS.parent / "README.md"


def read_block(page: Path, name: str) -> str:
    """The text of a page's block."""
    return _find_block(page, name)["text"].strip()


def replace_block(page: Path, name: str, text: str) -> None:
    """Rewrite a page's block, atomically.

    A block that opens a line is set off by blank lines, as a table must be. One that opens later
    in a line stays in its sentence.
    """
    block = _find_block(page, name)
    before, after = block.string[: block.start("text")], block.string[block.end("text") :]
    margin = "" if block["preceding"].strip() else "\n\n"
    rewritten = f"{before}{margin}{text.strip()}{margin}{after}"
    write_atomically(page, rewritten.encode(), overwrite=True)


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table, with three significant digits of each float."""

    def shown(cell: object) -> str:
        return f"{cell:.3g}" if isinstance(cell, float) else str(cell)

    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(shown, line))} |" for line in lines)


def _find_block(page: Path, name: str) -> re.Match[str]:
    content, opening = page.read_text(encoding="utf-8"), f"<!-- generated: {name} -->"
    block = re.search(
        rf"(?P<preceding>.*){re.escape(opening)}"
        r"(?P<text>(?:(?!<!-- generated:)[\s\S])*?)<!-- end -->",
        content,
    )
    if block is None or content.count(opening) > 1:
        raise ValueError(f"{page} must have {opening} once, followed by <!-- end -->.")
    return block
