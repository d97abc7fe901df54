import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = pathlib.Path(sys.executable).with_name("copic")


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    return PROGRAM


@pytest.fixture
def command(tmp_path):
    """Runs the installed command from another folder."""
    return lambda *words: subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, cwd=tmp_path)
