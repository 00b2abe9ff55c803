"""Mutation testing of the rules, with mutmut: `python -m tests.fuzz.mutants PART FOLDER`.

It works on a copy of the project in FOLDER, and prints each mutant that no test noticed.
"""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = ("bilingual", "forms", "sync", "inspect_api", "migrations")


def files(pattern, names):
    return [pattern.format(name) for name in names.split()]


# For each part: the files to mutate, and the quick tests that must notice.
PARTS = {
    "judging": (
        files("forms/{}.py", "assessment judging strength grading findings finding_rules results geometry"),
        files("tests/forms/test_{}.py", "assessment findings geometry limits means other_piles outcomes strength")
        + files("tests/forms/test_{}.py", "version_1"),
    ),
    "acceptance": (
        files(
            "inspect_api/piles/acceptance/{}.py", "derive signoffs blockers batches_and_files failures replay history"
        ),
        files("tests/inspect_api/piles/test_{}.py", "derive history"),
    ),
    "load-test": (
        files("forms/{}.py", "ultimate_load load_curve"),
        files("tests/forms/test_{}.py", "load_tests proof"),
    ),
    "structures": (
        files("forms/{}.py", "structure succession pooling pier"),
        ["tests/forms/test_structure.py"],
    ),
}

# A cache that an earlier test has filled would hide a mutant.
FORGET = """

@pytest.fixture(autouse=True)
def nothing_remembered():
    from forms import assessment, compiler, finding_rules

    assessment.JUDGED.clear()
    for module in (compiler, finding_rules):
        for each in list(vars(module).values()):
            if getattr(each, "__module__", None) == module.__name__ and hasattr(each, "cache_clear"):
                each.cache_clear()
"""


class Undecorated(ast.NodeTransformer):
    """mutmut passes over a decorated function, so the decorator is applied afterwards."""

    def visit_FunctionDef(self, node):
        applied = [ast.parse(f"{node.name} = ({ast.unparse(each)})({node.name})") for each in node.decorator_list[::-1]]
        node.decorator_list = []
        return [node, *(each.body[0] for each in applied)]


def prepare(folder, mutated, tests):
    for name in (*SOURCES, "tests"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
    for path in (folder / name for name in mutated):
        path.write_text(ast.unparse(Undecorated().visit(ast.parse(path.read_text("utf-8")))), "utf-8")
    with (folder / "tests/conftest.py").open("a") as conftest:
        conftest.write(FORGET)
    settings = {
        "source_paths": SOURCES,
        "only_mutate": mutated,
        "do_not_mutate_patterns": [r"\bText\("],  # wording
        "pytest_add_cli_args_test_selection": [*tests, "-m", "not hypothesis", "-k", "not postgresql and not page"],
        "timeout_multiplier": 2,
        "timeout_constant": 10,
    }
    lines = "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())
    (folder / "pyproject.toml").write_text(f"{(ROOT / 'pyproject.toml').read_text()}\n[tool.mutmut]\n{lines}")


def main(part, folder, *only):
    folder = Path(folder)
    prepare(folder, *PARTS[part])
    mutmut = [sys.executable, "-m", "mutmut"]
    subprocess.run([*mutmut, "run", *only], cwd=folder, check=True)
    results = subprocess.run([*mutmut, "results"], cwd=folder, check=True, capture_output=True, text=True).stdout
    for name, outcome in (line.strip().split(": ") for line in results.splitlines()):
        if outcome in ("survived", "no tests"):
            subprocess.run([*mutmut, "show", name], cwd=folder, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
