"""Every page can be reached, every link leads somewhere, and the reference is whole."""

import re
import runpy
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import graticule as gr
from graticule.extras import needs_extra
from tests.refusals import refused

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))
HOOKS = runpy.run_path(str(DOCS / "hooks.py"))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    """Each file that a page links to, with the anchor in it or an empty text."""
    found = re.findall(r"\]\((?![a-z]+:)([^()#\s]*)#?([^()\s]*)\)", prose(page))
    return {((page.parent / path).resolve() if path else page, anchor) for path, anchor in found}


def headings(page):
    return re.findall(r"(?m)^#+ (.+)$", prose(page))


def anchors(page):
    return {"-".join(re.sub(r"[^\w\s-]", "", text).lower().split()) for text in headings(page)}


def exported(module):
    defined = [
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", None) == module.__name__
    ]
    return [name for name in getattr(module, "__all__", defined) if not name.startswith("_")]


def public_names():
    stub = Path(gr.__file__).with_suffix(".pyi").read_text(encoding="utf-8")
    modules = re.findall(r"(?m)^from \. import (\w+)", stub)
    return [name for name in exported(gr) if name not in modules] + [
        f"{module}.{name}" for module in modules for name in exported(getattr(gr, module))
    ]


def test_every_page_is_in_the_sites_menu():
    menu = re.findall(r"(?m)^ +- (?:.*: )?(\S+\.md)$", (DOCS / "mkdocs.yml").read_text("utf-8"))
    pages = [page.relative_to(DOCS).as_posix() for page in PAGES]
    assert sorted(menu) == sorted([*pages, *HOOKS["OUTSIDE"]])


def test_every_page_is_in_an_index():
    indexes = [page for page in PAGES if page.name == "index.md"]
    listed = {target for index in indexes for target, _ in links(index)}
    assert [name_of(page) for page in set(PAGES) - listed - {DOCS / "index.md"}] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=name_of)
def test_links_lead_to_files_and_headings(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_reference_lists_every_public_name_once():
    topics = [names for task in HOOKS["tasks"]().values() for names in task.values()]
    listed, public = Counter(name for names in topics for name in names), Counter(public_names())
    assert (sorted(public - listed), sorted(listed - public)) == ([], []), "see docs/reference.md"


def test_the_site_links_the_first_mention_of_a_name():
    text = (
        "<h2><code>find</code></h2><code>find</code> extra <code>find(9)</code> <code>find</code>"
    )
    link = '<a href="../reference/build-a-design.html#graticule.find"><code>find(9)</code></a>'
    linked = HOOKS["with_names_linked"](text, "course/claims.md")
    assert linked == text.replace("<code>find(9)</code>", link)


def test_the_site_looks_for_a_name_in_the_module_of_its_entry_first():
    text = "".join(
        f'<h3 id="graticule.{entry}">.</h3><b><code>find</code></b><code>load</code>'
        for entry in ("study.run", "save")
    )
    linked = HOOKS["with_names_linked"](text, "reference/run-a-study.md")
    assert re.findall(r'#graticule.([\w.]+)"', linked) == ["study.load", "load"]


def test_the_reference_shows_the_code_of_each_recipe():
    text = "".join(HOOKS["reference_pages"](str).values())
    shown = re.findall(r"::: graticule\.(\S+)\n.*show_source: True", text)
    assert sorted(shown) == sorted(f"recipes.{name}" for name in exported(gr.recipes))


def test_docstrings_cite_pages_and_sections_by_their_headings():
    sources = (path.read_text("utf-8") for path in Path(gr.__file__).parent.rglob("*.py"))
    cited = set(re.findall(r'The manual, "([^"]+)"\s+\(docs/(\S+\.md)\)', "".join(sources)))
    assert cited
    for words, page in cited:
        title, *sections = headings(DOCS / page)
        names = [title, *(f"{title}: {section}" for section in sections)]
        assert any(name.startswith(" ".join(words.split())) for name in names), (words, page)


def test_a_missing_extra_is_installed_as_the_manual_says():
    command = re.search(r"(?m)^pip install .*", (DOCS / "index.md").read_text("utf-8"))[0]
    with refused(command, gr.MissingExtra), needs_extra("plot"):
        raise ModuleNotFoundError(name="matplotlib")


def test_the_site_notices_a_name_that_cannot_be_looked_up():
    paths = ("core.design.D", "Design.points")
    signature = "".join(f'<span title="graticule.{path}">x</span>' for path in paths)
    page = f"<article>{signature} over: <i>_Names</i>, add_runs, __len__</article> _script"
    assert HOOKS["private_names"](page) == ["_Names", "core.design.D"]


def test_the_site_raises_powers_outside_code():
    raised = HOOKS["with_superscripts"]("<p>b^(m - t), 2^-48 and q^-n <code>x^2</code></p>")
    assert raised == "<p>b<sup>m - t</sup>, 2<sup>-48</sup> and q<sup>-n</sup> <code>x^2</code></p>"


def test_the_citation_is_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
