"""Builds the command once for all the tests."""

import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def mfrec(tmp_path_factory: pytest.TempPathFactory) -> Path:
    command = tmp_path_factory.mktemp("bin") / "mfrec.exe"
    root = Path(__file__).resolve().parents[2]
    subprocess.run(["go", "build", "-o", command, "./cmd/mfrec"], cwd=root, check=True)
    return command
