"""Every page can be reached, every link leads somewhere, and the reference is whole."""

import re
import runpy
import tomllib
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import pytest

import graticule as gr
from graticule.runtime.compiled import Kernel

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


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)$", prose(page))
    return {"-".join(re.sub(r"[^\w\s-]", "", heading).lower().split()) for heading in headings}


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


@pytest.mark.parametrize(
    ("call", "loads"),
    [
        (lambda: gr.latin_hypercube(500_000, 1), False),
        (lambda: gr.latin_hypercube(550_000, 1), True),
        (lambda: gr.sliced_lhd([100, 200, 301], 10), False),
        (lambda: gr.sliced_lhd([400, 500, 301], 10), True),
        (lambda: gr.bisliced_lhd(100, 6, 6, 10), True),
        (lambda: gr.scramble(gr.net(gr.sobol(8), 16)), True),
        (lambda: gr.inspect(gr.bush(11, 3).symbols).strength, True),
        (lambda: gr.verify(gr.bush(11, 3)), False),
        (lambda: gr.optimize(gr.latin_hypercube(5, 2)), True),
    ],
)
def test_numba_is_loaded_when_the_manual_says(call, loads, monkeypatch):
    class Loaded(BaseException):
        pass

    def load(_):
        raise Loaded

    monkeypatch.setattr(Kernel, "dispatcher", property(load))
    with pytest.raises(Loaded) if loads else nullcontext():
        call()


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


@pytest.mark.parametrize(
    ("case", "phrase", "most"),
    [
        ("Latin hypercube, 1,000,000 x 10", "under half of SciPy's time", 1 / 2),
        ("Strength 2,", "strength 2 under a tenth", 1 / 10),
        ("Owen-scrambled .* QMCPy", "over 100 times faster than QMCPy's", 1 / 100),
    ],
)
def test_the_readmes_speeds_are_within_the_benchmarks(case, phrase, most):
    rows = re.findall(rf"(?m)^\| {case}.*", prose(DOCS / "benchmarks.md"))
    assert max(float(row.split("|")[5]) for row in rows) < most
    assert phrase in " ".join(prose(ROOT / "README.md").split())
