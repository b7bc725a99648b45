"""Write the ledger, ``proofs/README.md``, from the checks: ``python -m proofs.ledger``."""

import functools
import importlib
import pkgutil
import re
import textwrap
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import graticule
from graticule.core.rules import Rule
from proofs.evidence import cases_of, deep_cases_of, kind_of, skipped_without
from proofs.papers import PAPERS
from tools.generated import README, markdown_table, replace_block

FOLDER = Path(__file__).parent
RULES = "Rules by which the library gives a claim"
FURTHER = "Further stratification statements"
OTHERS = "Other properties of the library"

SUMMARIES = {
    RULES: "In the properties of the array constructions, a drawn sample of t + 3 columns is "
    "counted for a wide array of strength t.",
    FURTHER: "These are about families and searches whose claims come from the rules above.",
    OTHERS: "These are about probability, correlation, measurement and the algebra's laws.",
}

NOT_STRATIFICATION = {
    *(f"{family}-uniform" for family in ("any-sizes", "coupled", "crossed", "nested", "sliced")),
    *("free-levels-uniform", "merged-uniformity", "strong-uniformity", "uniform-runs"),
    *("constraint-maps", "one-seed-throughout", "uniform-is-derived"),
    *("recipes-distribution", "replicate-standard-error"),
    *("no-orthogonal-lhd", "strong-arrays-uncorrelated"),
    *("complete-search", "patterns", "patterns-and-verifier", "projections"),
    *(f"law-{name}" for name in ("association", "coarsening", "identities", "projection")),
    "law-interleaving",
}
"""The library's own rows that need no property. A row that is not listed needs one."""

KINDS = {
    "proved": "Coq checks a proof of the whole statement, for all sizes. It is a proof of the "
    "mathematics and not of the Python, which the row's property tests.",
    "lemma": "Z3 proves one step for all sizes, on one of the library's own integer functions. "
    "The step's hypotheses can be met, and a false variant is refuted.",
    "exhaustive": "Every case within the bounds shown passes. Probabilities are exact fractions.",
    "property": "Hypothesis draws cases, and they pass. That is a sample, not a proof.",
    "examples": "Fixed cases pass.",
    "simulated": "A seeded simulation agrees, within the error shown.",
}

INTRODUCTION = """# The ledger

What is known of each statement, and how. There is a row for every proposition, lemma and theorem
part in five papers, and for every rule that `explain` can name.

`make ledger` writes this page. It reads each check's kind and cases from the test itself.
`make test` fails if the page is out of date, if a check never calls a function that it names, or
if a stratification statement has no property. Those are the statements that some runs fall evenly
into some grid: the papers' rows that are marked so, every rule, and the section after the rules.
`make coq` checks the proofs.
"""


class Check(NamedTuple):
    """A test or a Coq theorem, as evidence for one row."""

    kind: str
    name: str
    file: str
    statement: str = ""
    functions: tuple[str, ...] = ()
    cases: str = ""
    note: str = ""
    needs: str = ""
    deep_cases: str = ""


@functools.cache
def library_rules():
    """Every `Rule` that a module of the package defines, by name."""
    rules = {}
    for found in pkgutil.walk_packages(graticule.__path__, "graticule."):
        if not found.name.endswith("__main__"):
            for member in vars(importlib.import_module(found.name)).values():
                if isinstance(member, Rule):
                    assert rules.setdefault(member.name, member) == member, member.name
    return rules


def python_checks():
    for path in sorted(FOLDER.rglob("test_*.py")):
        file = path.relative_to(FOLDER)
        module = importlib.import_module(".".join(("proofs", *file.with_suffix("").parts)))
        for name, test in vars(module).items():
            if name.startswith("test_"):
                for row, statement, functions, note in getattr(test, "ledger_entries", ()):
                    found = statement, functions, cases_of(test), note, skipped_without(test)
                    yield (
                        row,
                        Check(kind_of(test), name, file.as_posix(), *found, deep_cases_of(test)),
                    )


def coq_checks():
    """The theorems that follow a comment such as ``(* Ledger: slicing, conditioning *)``."""
    for path in sorted(FOLDER.glob("coq/*.v")):
        text = path.read_text(encoding="utf-8")
        found = re.findall(r"\(\* Ledger: ([^*]+) \*\)\s+Theorem (\w+)", text)
        assert len(found) == text.count("Ledger:"), f"{path.name}: a row is named before no theorem"
        for names, theorem in found:
            for row in re.split(r",\s+", names):
                yield row, Check("proved", theorem, f"coq/{path.name}")


@functools.cache
def checks():
    """For each row, its checks, in the order of `KINDS`."""
    rows = defaultdict(list)
    found = [*coq_checks(), *python_checks()]
    for row, check in sorted(found, key=lambda each: list(KINDS).index(each[1].kind)):
        rows[row].append(check)
    return dict(sorted(rows.items()))


def paper_rows(field):
    return {f"{key}-{row}" for key, paper in PAPERS.items() for row in getattr(paper, field)}


def stratification_rows():
    rows = {*paper_rows("stratification"), *library_rules(), *checks()}
    return rows - paper_rows("others") - NOT_STRATIFICATION


def section_of(row):
    if row in paper_rows("stratification") | paper_rows("others"):
        return PAPERS[row.split("-")[0]].title
    return RULES if row in library_rules() else OTHERS if row in NOT_STRATIFICATION else FURTHER


def rows_with(kind):
    """The rows that have a check of this kind which always runs."""
    return {
        row
        for row, found in checks().items()
        if any(check.kind == kind and not check.needs for check in found)
    }


def statement(row):
    if row in library_rules():
        return library_rules()[row].statement
    return next((check.statement for check in checks()[row] if check.statement), "")


def wrapped(text, indent=""):
    whole_words = {"break_long_words": False, "break_on_hyphens": False}
    # A line must not begin with a sign or a number, which Markdown could read as a list.
    text = re.sub(r" (?=[-+*>\d])", "\0", text)
    return textwrap.fill(text, 100, subsequent_indent=indent, **whole_words).replace("\0", " ")


def bullet(check):
    subject = ", ".join(f"`{name}`" for name in check.functions)
    text = f"- **{check.kind.capitalize()}** {f'({subject})' if subject else 'in Coq'}"
    details = "; ".join(filter(None, [check.cases, check.note]))
    text += f": {details}." if details else "."
    text += f" Only `make deep-test`, not CI, adds {check.deep_cases}." if check.deep_cases else ""
    text += f" **CI skips this**: it needs {check.needs}." if check.needs else ""
    return wrapped(f"{text} `{check.name}` in [`{check.file}`]({check.file}).", "  ")


def entry(row):
    mark = " *(Stratification.)*" if row in paper_rows("stratification") else ""
    bullets = "\n".join(map(bullet, checks()[row]))
    return f"### {row}\n\n{wrapped(statement(row) + mark)}\n\n{bullets}\n"


def section_link(title):
    words = re.findall(r"[\w-]+", title)
    return f"[{words[0]}](#{'-'.join(words).lower()})"


def counts():
    """The sentence of totals, here and in the project's README."""
    needed = stratification_rows()
    return (
        f"Of its {len(needed)} stratification statements, {len(needed & rows_with('property'))} "
        f"have a Hypothesis property and {len(needed & rows_with('proved'))} a proof in Coq."
    )


def page():
    summaries = {paper.title: paper.summary for paper in PAPERS.values()} | SUMMARIES
    sections = {title: [] for title in summaries}
    for row in checks():
        sections[section_of(row)].append(row)
    having = [set(checks()), *map(rows_with, KINDS)]
    totals = [
        [
            section_link(title),
            *(len(rows.intersection(section)) for rows in having),
        ]
        for title, section in sections.items()
    ]
    parts = [
        INTRODUCTION,
        "".join(
            wrapped(f"- **{kind.capitalize()}.** {meaning}", "  ") + "\n"
            for kind, meaning in KINDS.items()
        ),
        wrapped(
            f"The ledger has {len(checks())} rows. {counts()} The table counts the rows that have "
            "each kind of evidence."
        )
        + "\n",
        markdown_table(["Section", "Rows", *map(str.capitalize, KINDS)], totals) + "\n",
    ]
    for title, rows in sections.items():
        parts += [f"## {title}\n", wrapped(summaries[title]) + "\n", *map(entry, rows)]
    return "\n".join(parts)


if __name__ == "__main__":
    (FOLDER / "README.md").write_text(page(), encoding="utf-8")
    replace_block(README, "ledger", counts())
