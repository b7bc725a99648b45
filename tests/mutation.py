"""Mutation-test the library with mutmut: ``python -m tests.mutation [--share I/N] [--only RE]``.

It works in ``mutants/``, goes on from an earlier run, prints the score of each layer, and writes
each survivor's change to ``mutants/survivors.txt``.

Almost every test calls the core, so running them all against each mutant would take days. Each
function is given a few seconds' worth of the tests that call it, the most closely related first.
The score is therefore a lower bound on that of the whole suite.
"""

import argparse
import ast
import difflib
import hashlib
import json
import re
import resource
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).parent.parent
WORK = ROOT / "mutants"
STATS = WORK / "mutants" / "mutmut-stats.json"
LAYERS = ("core", "fields", "digital", "checking", "algebra", "constructions")
AREAS = (
    "core",
    "checking",
    "algebra",
    "arrays",
    "nets",
    "sliced",
    "sequential",
    "strong",
    "coupled",
)
SECONDS_PER_FUNCTION = 2.5
SECONDS_PER_TEST = 0.004
MEMORY_LIMIT = 6 * 2**30
SURVIVED, SKIPPED = (0, 5, 33), 34  # mutmut's codes; 5 and 33 mean that no test ran.

SELECTED = [
    *(
        f"{top}/{area}"
        for top in ("tests", "proofs")
        for area in AREAS
        if (ROOT / top / area).is_dir()
    ),
    "tests/files/test_saved.py",
    "tests/search/test_metrics.py",
]
UNUSED_PLUGINS = ("cacheprovider", "logging", "threadexception", "unraisableexception")
LEAN_PYTEST = [
    *("--assert=plain", "--disable-plugin-autoload", "-o", "addopts=--import-mode=importlib"),
    *(f"-pno:{plugin}" for plugin in UNUSED_PLUGINS),
]
SETTINGS = f"""
[tool.mutmut]
source_paths = ["src"]
only_mutate = {json.dumps([f"src/graticule/{layer}/*" for layer in LAYERS])}
also_copy = ["proofs", "tools", "conftest.py", "docs"]
pytest_add_cli_args = {json.dumps(LEAN_PYTEST)}
pytest_add_cli_args_stats_run = ["-p", "xdist.plugin", "-n", "auto", "--tb=short"]
pytest_add_cli_args_clean_run = ["--collect-only"]
pytest_add_cli_args_test_selection = {json.dumps([p for p in SELECTED if (ROOT / p).exists()])}
process_isolation = "forkserver"
timeout_multiplier = 3.0
timeout_constant = 8.0
track_dependencies = false
use_git_change_detection = false
"""

# Kernels are compiled from the functions inside mutmut's wrappers, so compiled code is never
# mutated. Heavy imports are made once, before mutmut forks.
PRELUDE = """
import galois, numba, scipy.stats
from hypothesis import Phase

settings.register_profile("unshrunk", settings.default, phases=[Phase.explicit, Phase.generate])
settings.load_profile("unshrunk")

def pytest_collection_finish():
    import gc; gc.freeze()
"""


class Undecorate(ast.NodeTransformer):
    """Apply properties and caches by assignment, since mutmut skips decorated functions."""

    def visit_FunctionDef(self, node):
        names = [ast.unparse(decorator) for decorator in node.decorator_list]
        if len(names) != 1 or not re.match(r"(cached_)?property|(lru_)?cache", names[0]):
            return node
        node.decorator_list = []
        return [node, ast.parse(f"{node.name} = {names[0]}({node.name})").body[0]]


def copy_project():
    for folder in ("src", "tests", "proofs", "tools", "docs"):
        for old in (WORK / folder, *[WORK / "mutants" / folder] * (folder != "src")):
            shutil.rmtree(old, ignore_errors=True)
        shutil.copytree(ROOT / folder, WORK / folder, ignore=shutil.ignore_patterns("__pycache__"))
    (WORK / "conftest.py").write_text((ROOT / "conftest.py").read_text() + PRELUDE)
    (WORK / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text() + SETTINGS)
    for layer in LAYERS:
        for path in (WORK / "src" / "graticule" / layer).rglob("*.py"):
            path.write_text(ast.unparse(Undecorate().visit(ast.parse(path.read_text()))))


def mutmut(*arguments):
    """Run mutmut. A mutant that drops a size limit must fail, not take the machine's memory."""
    subprocess.run(
        [Path(sys.executable).with_name("mutmut"), *arguments],
        cwd=WORK,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT)),
    )


def ration_tests():
    """Keep, for each function, tests from the files that are most about its module."""
    stats = json.loads(STATS.read_text())
    callers, seconds = stats["tests_by_mangled_function_name"], stats["duration_by_test"]
    reach = defaultdict(Counter)
    for function, tests in callers.items():
        for file in {test.split("::")[0] for test in tests}:
            reach[function.rpartition(".")[0]][file] += 1
    for function, tests in callers.items():
        related, left, kept = reach[function.rpartition(".")[0]], SECONDS_PER_FUNCTION, []

        def cost(test, related=related):
            return (seconds[test] + SECONDS_PER_TEST) / related[test.split("::")[0]] ** 2

        for test in sorted(tests, key=cost):
            if seconds[test] < left or not kept:
                kept.append(test)
                left -= seconds[test] + SECONDS_PER_TEST
        callers[function] = kept
    STATS.write_text(json.dumps(stats))


def choose(wanted):
    """Have mutmut skip the mutants that are not wanted, and try again those that survived."""
    for meta in (WORK / "mutants" / "src").rglob("*.py.meta"):
        data = json.loads(meta.read_text())
        codes = data["exit_code_by_key"]
        for mutant, code in codes.items():
            if code in (None, SKIPPED, *SURVIVED):
                codes[mutant] = None if wanted(mutant) else SKIPPED
        meta.write_text(json.dumps(data))


def report(wanted):
    outcomes, survivors = defaultdict(Counter), []
    for meta in sorted((WORK / "mutants" / "src").rglob("*.py.meta")):
        if not (WORK / meta.relative_to(WORK / "mutants").with_suffix("")).exists():
            continue
        tree = ast.parse(meta.with_suffix("").read_text())
        functions = {
            node.name: node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)
        }
        for mutant, code in json.loads(meta.read_text())["exit_code_by_key"].items():
            if code in (None, SKIPPED) or not wanted(mutant):
                continue
            outcome = "survived" if code in SURVIVED else "failed" if code == 1 else "hung"
            for layer in (mutant.split(".")[1], "all"):
                outcomes[layer][outcome] += 1
            if outcome == "survived":
                survivors.append(f"{mutant}\n{change(functions, mutant.rpartition('.')[2])}")
    (WORK / "survivors.txt").write_text("\n".join(survivors))
    print(
        "| Layer | Mutants | Failed a test | Hung or crashed | Survived | Score "
        "|\n|---|---|---|---|---|---|"
    )
    for layer in (*LAYERS, "all"):
        if total := (counts := outcomes[layer]).total():
            cells = [layer, total, counts["failed"], counts["hung"], counts["survived"]]
            print(f"| {' | '.join(map(str, cells))} | {1 - counts['survived'] / total:.1%} |")


def change(functions, name):
    versions = [
        ast.unparse(functions[each]).replace(each, "f").splitlines()
        for each in (re.sub(r"\d+$", "orig", name), name)
    ]
    return "\n".join(line for line in difflib.ndiff(*versions) if line[0] in "+-")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", default="1/1", help="run share I of N, split by a hash of names")
    parser.add_argument("--only", default="", help="run the mutants whose names match this")
    options = parser.parse_args()
    share, shares = map(int, options.share.split("/"))

    def wanted(mutant):
        digest = int.from_bytes(hashlib.sha256(mutant.encode()).digest())
        return digest % shares == share - 1 and re.search(options.only, mutant)

    copy_project()
    mutmut("run", "only-collect-the-tests")  # It ends by saying that no mutant has this name.
    ration_tests()
    choose(wanted)
    mutmut("run")
    report(wanted)


if __name__ == "__main__":
    main()
