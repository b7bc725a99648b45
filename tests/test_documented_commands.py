"""Run the commands in the README and the manual, and see that no example there goes unrun.

Each page's ``console`` blocks are one shell script, in a folder that holds only the example
scripts that the page links to, as its reader's would.
What a command prints, to stdout and stderr together, must be what the page shows beneath it, with
``...`` for anything. A command must succeed, unless the page shows an error or its exit code.
"""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest

from graticule import recipes

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*).*\n((?:.*\n)*?)\1```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ (.*<<'?(\w+)'?.*\n(?:.*\n)*?\2$|(?:.*\\\n)*.*)\n", re.MULTILINE)
END = "end of the documented command, with status "
SHIPPED = re.sub(r'(?s)    """.*?"""\n', "", inspect.getsource(recipes))

pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="the examples are for a POSIX shell")


class Step(NamedTuple):
    command: str
    shown: str


def blocks(text):
    return [(language, textwrap.dedent(body)) for _, language, body in FENCE.findall(text)]


def steps_in(text):
    steps = []
    for body in (body for language, body in blocks(text) if language == "console"):
        _, *parts = COMMAND.split(body)
        steps += map(Step, parts[::3], parts[2::3])
    return steps


def unrun(text):
    """The examples that neither doctest nor this module would run. A shipped recipe has tests."""
    return [
        body
        for language, body in blocks(text)
        if language != "console" or not body.startswith("$ ")
        if not body.startswith(">>> ") and not (body.startswith("def ") and body in SHIPPED)
        if language in ("python", "py", "python3", "pycon", "console")
        or re.search(r"^(\$ )?(\S*/|python3? -m )?graticule [a-z]", body, re.MULTILINE)
    ]


def faults(text, folder):
    """Run a page's commands, and describe each that does not do what the page shows."""
    steps = steps_in(text)
    if not steps:
        return []
    for script in re.findall(r"\]\((examples/\w+\.py)\)", text):
        shutil.copy(ROOT / "docs" / script, folder)
    report = f'\nstatus=$?; echo "{END}$status"; (exit $status)\n'
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.run(
        ["sh", "-c", "".join(step.command + report for step in steps)],
        cwd=folder,
        env={**os.environ, "PATH": path, "COLUMNS": "100"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ).stdout
    *parts, rest = re.split(rf"{END}(\d+)\n", printed)
    found = [f"the script ended early: {rest}"] * (len(parts) != 2 * len(steps))
    matches = doctest.OutputChecker().check_output
    following = [*(step.command for step in steps[1:]), ""]
    for step, after, output, status in zip(steps, following, parts[::2], parts[1::2], strict=False):
        may_fail = "$?" in after or "error:" in step.shown
        if status != "0" and not may_fail:
            found.append(f"$ {step.command}\nexits with {status}:\n{output}")
        elif step.shown.strip() and not matches(
            step.shown, output, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        ):
            found.append(f"$ {step.command}\nis shown with:\n{step.shown}but prints:\n{output}")
    return found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_commands_do_what_it_shows(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    assert not unrun(text), "use a pycon block with >>>, or a console block with $"
    found = faults(text, tmp_path)
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("script", "count"),
    [
        ("$ echo one two three\none ... three", 0),
        ("$ ls kiln.csv", 1),
        ("$ cat > a <<'END'\nb\nEND\n$ X=c\n$ echo \\\n  $X | cat a -\nb\nc", 0),
        ("$ false\n$ echo $?\n1", 0),
        ("$ false\n$ echo $?\n2", 1),
        ("$ echo one >&2\ntwo\n$ false", 2),
        ("$ exit\n$ true", 1),
    ],
)
def test_the_runner_tells_right_from_wrong(script, count, tmp_path):
    assert len(faults(f"```console\n{script}\n```\n", tmp_path)) == count


@pytest.mark.parametrize(
    ("language", "body", "is_unrun"),
    [
        ("python", "print(1)", True),
        ("pycon", "print(1)", True),
        ("sh", "make test\n.venv/bin/graticule verify a.csv", True),
        ("", "$ graticule verify a.csv", True),
        ("console", "graticule verify a.csv", True),
        ("pycon", ">>> 1", False),
        ("sh", "cd graticule\nmake test", False),
    ],
)
def test_examples_that_nothing_runs_are_found(language, body, is_unrun):
    assert bool(unrun(f"```{language}\n{body}\n```\n")) == is_unrun
