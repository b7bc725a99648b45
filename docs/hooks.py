"""What the site needs beyond the pages in this folder. ``mkdocs.yml`` names this file.

Every page reads well as plain Markdown. These hooks add the pages that lie outside the folder, make
the reference from the names that ``reference.md`` lists, link those names wherever they are
mentioned, and typeset mathematics as MathML, which a browser shows with no script.
"""

import html
import logging
import os
import posixpath
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent
OUTSIDE = {
    "readme.md": DOCS.parent / "README.md",
    "ledger.md": DOCS.parent / "proofs" / "README.md",
    "coq.md": DOCS.parent / "proofs" / "coq" / "README.md",
}
"""The site's pages whose text lies outside this folder."""

ALPHABETICAL = "reference/a-to-z.md"
LINK = re.compile(r"\[([^\[\]]*)\]\((?![a-z]+:)([^()#\s]+)(#[^()\s]*)?\)")
FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
POWER = re.compile(r"(?<=[\w)])\^(?:\(([^()<>]+)\)|([-\u2212]?(?:\d+|[A-Za-z]\d?\b)))")
VERBATIM = re.compile(r"(<(pre|code|math)\b.*?</\2>|<[^>]*>)", re.DOTALL)
MENTION = re.compile(
    r'(?:<h3 id="graticule\.(?P<module>\w+\.)?\w+"|<(?P<tag>a|autoref|b|pre|h\d)\b)'
    r".*?</(?(tag)(?P=tag)|h3)>"
    r"|<code>(?:gr\.)?(?P<name>[\w.]+)(?:\([^<]*\))?</code>(?!\s+extra)",
    re.DOTALL,
)
"""A name in code type, or an element to pass over, which may head an entry of the reference."""

MEMBER = re.compile(r'(<h4 id="graticule\.(?:\w+\.)*(\w+)\.\w+"[^>]*>\s*<span[^>]*>)')
"""The start of the heading of a method or attribute, with the name of its class."""

UNLINKED = re.compile(r'<span\b[^>]* title="graticule\.([^"]+)"')
"""What becomes of a name in a signature if the reference has no entry for it."""

MODULE_OF_PAGE = {"pictures.md": "plot.", "studies.md": "study.", "custom.md": "exact."}
"""Pages on which a bare name, such as ``save``, is first looked for in a module."""


def on_config(config: Any) -> None:
    """Take the pages from this folder, which MkDocs does not let its own file say."""
    config.docs_dir = str(DOCS)
    reference = next(entry["Reference"] for entry in config.nav if "Reference" in entry)
    reference[1:1] = [{"Functions and types": [*map(page_of, tasks()), ALPHABETICAL]}]


def on_files(files: Any, config: Any) -> None:
    """Add the pages from outside, and those of the reference."""
    from mkdocs.structure.files import File

    handler = config.plugins["mkdocstrings"].get_handler("python")

    def summary(name: str) -> str:
        docstring = handler.collect(f"graticule.{name}", handler.get_options({})).docstring
        first = docstring.value.split("\n\n")[0] if docstring else ""
        return " ".join(first.split()).replace("|", r"\|")

    for name, path in OUTSIDE.items():
        files.append(File.generated(config, name, abs_src_path=str(path)))
    for name, text in reference_pages(summary).items():
        files.append(File.generated(config, name, content=text))


def on_page_markdown(markdown: str, page: Any, files: Any, **_: Any) -> str:
    """Point links at the site's own pages."""
    name = page.file.src_uri
    if name == "reference.md":
        markdown = markdown.replace("alphabetical index", f"[alphabetical index]({ALPHABETICAL})")
    return LINK.sub(lambda link: relinked(link, name, files), markdown)


def on_page_content(content: str, page: Any, **_: Any) -> str:
    """Typeset the mathematics, and link public names to their entries."""
    content, name = with_superscripts(FORMULA.sub(mathml, content)), page.file.src_uri
    content = MEMBER.sub(r"\1\2.", content)  # So a search tells Table.verify from verify.
    is_about_commands = name == "command-line.md"  # They share their names with functions.
    return content if is_about_commands else with_names_linked(content, name)


def on_post_page(output: str, page: Any, **_: Any) -> None:
    """Fail a strict build if the reference shows a name that a reader cannot look up."""
    if page.file.src_uri.startswith("reference/") and (names := private_names(output)):
        logging.getLogger("mkdocs.hooks").warning(
            "%s shows names that have no entry: %s", page.file.src_uri, ", ".join(names)
        )


def private_names(output: str) -> list[str]:
    """The library's names on a built page that have no entry, and any with a leading underscore."""
    article = output.partition("<article")[2].partition("</article>")[0]
    underscored = re.findall(r"(?<![\w.])_[A-Za-z]\w*", re.sub(r"<[^>]*>", "", article))
    members = tuple(f"{name}." for name in homes())
    unlisted = [path for path in UNLINKED.findall(article) if not path.startswith(members)]
    return sorted({*underscored, *unlisted})


def relinked(link: re.Match[str], page: str, files: Any) -> str:
    """A link from ``page``. One to a file that the site lacks becomes its text."""
    folder = OUTSIDE.get(page, DOCS / page).parent
    text, target, anchor = link[1], (folder / link[2]).resolve(), link[3] or ""
    if not target.exists():
        return link[0]  # MkDocs reports it.
    inside = Path(os.path.relpath(target, DOCS)).as_posix()
    found = files.get_file_from_path(
        next((name for name, path in OUTSIDE.items() if path == target), inside)
    )
    if not (found and found.inclusion.is_included()):
        return text
    return f"[{text}]({relative(found.src_uri, page)}{anchor})"


def relative(target: str, page: str) -> str:
    """The way from one of the site's files to another."""
    return posixpath.relpath(target, posixpath.dirname(page) or ".")


def mathml(formula: re.Match[str]) -> str:
    """A formula that was written between dollar signs."""
    from latex2mathml.converter import convert

    display = "block" if formula[1] == "div" else "inline"
    return str(convert(html.unescape(formula[2]), display=display))


def with_superscripts(content: str) -> str:
    """Raise the powers, such as ``b^m``, of plain text: docstrings and the ledger have no TeX."""
    pieces = VERBATIM.split(content)
    raised = (POWER.sub(r"<sup>\1\2</sup>", text) for text in pieces[::3])
    return "".join(text + kept for text, kept in zip(raised, [*pieces[1::3], ""], strict=True))


def with_names_linked(content: str, page: str) -> str:
    """Link each public name in the reference, and its first mention on any other page."""
    pages, seen, module = homes(), set(), MODULE_OF_PAGE.get(page, "")

    def linked(mention: re.Match[str]) -> str:
        nonlocal module
        if not mention["name"]:
            module = module if mention["tag"] else mention["module"] or ""
            return mention[0]
        name = module + mention["name"] if module + mention["name"] in pages else mention["name"]
        if name not in pages or (name in seen and not page.startswith("reference")):
            return mention[0]
        seen.add(name)
        address = relative(pages[name].removesuffix(".md") + ".html", page)
        return f'<a href="{address}#graticule.{name}">{mention[0]}</a>'

    return MENTION.sub(linked, content)


@cache
def tasks() -> dict[str, dict[str, list[str]]]:
    """The public names by task and topic, as ``reference.md`` lists them."""
    _, *parts = re.split(r"(?m)^## (.+)$", (DOCS / "reference.md").read_text(encoding="utf-8"))
    return {
        task: {
            topic: re.findall(r"`([\w.]+)`", names)
            for topic, names in re.findall(r"(?m)^\| (.+?) \| (`.+) \|$", table)
        }
        for task, table in zip(parts[::2], parts[1::2], strict=True)
    }


def page_of(task: str) -> str:
    """The page of the reference for a task."""
    return f"reference/{'-'.join(task.lower().split())}.md"


def homes() -> dict[str, str]:
    """The page that has each public name's entry."""
    return {
        name: page_of(task)
        for task, topics in tasks().items()
        for names in topics.values()
        for name in names
    }


def reference_pages(summary: Callable[[str], str]) -> dict[str, str]:
    """The text of each page of the reference, given the first sentence about each name."""

    def table(names: list[str]) -> str:
        rows = "".join(f"| `{name}` | {summary(name)} |\n" for name in names)
        return f"| Name | Summary |\n|---|---|\n{rows}"

    def entry(name: str) -> str:
        shown = f"heading: {name}, toc_label: {name}, show_source: {name.startswith('recipes.')}"
        return f"\n::: graticule.{name}\n    options: {{{shown}}}\n"

    pages = {
        page_of(task): f"# {task}\n"
        + "".join(
            f"\n## {topic}\n\n{table(names)}{''.join(map(entry, names))}"
            for topic, names in topics.items()
        )
        for task, topics in tasks().items()
    }
    unsearched = "---\nsearch: {exclude: true}\n---\n"
    return pages | {
        ALPHABETICAL: f"{unsearched}# A to Z\n\n{table(sorted(homes(), key=str.lower))}"
    }
