"""The examples in the docs run, and print what the docs say."""

import doctest
import itertools
import pickle
import re
import runpy
import subprocess

import numpy as np
import pytest

import copic


@pytest.fixture
def folder(tmp_path, examples, program, monkeypatch):
    (tmp_path / "examples").symlink_to(examples)
    (tmp_path / "build").symlink_to(program.parent)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(program.parent), prepend=":")


@pytest.mark.usefixtures("folder")
def test_python_examples(root):
    for page in ("README.md", "docs/python.md"):
        text = (root / page).read_text().replace("```", "")
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        outcome = runner.run(doctest.DocTestParser().get_doctest(text, {}, page, None, 0))
        assert outcome.attempted > 0
        assert outcome.failed == 0
    assert doctest.testmod(copic.solver) == (0, 1)


@pytest.mark.usefixtures("folder")
def test_commands_on_the_example_files(root):
    pages = [root / "README.md", *sorted(root.glob("docs/*.md"))]
    pattern = re.compile(r"^(?:build/)?copic .*(?:examples/|generate).*$", re.MULTILINE)
    commands = [line for page in pages for line in pattern.findall(page.read_text())]
    assert len(commands) > 15
    for line in commands:
        assert subprocess.run(line, shell=True, capture_output=True).returncode == 0, line


@pytest.mark.usefixtures("folder")
def test_the_readme_shows_real_output(root):
    shown = re.findall(r"```console\n\$ (.*?)\n(.*?)…\n```", (root / "README.md").read_text(), re.DOTALL)
    assert len(shown) == 2
    for command, output in shown:
        assert subprocess.run(command, shell=True, capture_output=True, text=True).stdout.startswith(output)


def test_the_example_of_side_constraints(examples):
    script = runpy.run_path(str(examples / "python/side_constraints.py"))
    sites = [chosen for chosen in itertools.combinations(range(12), 4) if script["price"][list(chosen)].sum() <= 55]
    tables = [script["benefit"][list(chosen)].sum(axis=0).reshape(4, 4) for chosen in sites]
    best = max(table[np.arange(4), p].sum() for table in tables for p in itertools.permutations(range(4)))
    assert (script["result"].status, script["result"].objective) == ("optimal", best)


def test_version_1_pickles_open(root):
    problem, result = pickle.loads((root / "tests/fixtures/version-1/problem-and-result.pickle").read_bytes())
    assert copic.check(problem, result) == result.objective == copic.solve(problem).objective == -5
    assert result.x_labels == ["b"]
