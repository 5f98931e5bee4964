import sys
from pathlib import Path

import pytest

# The scripts there import each other by their plain names.
sys.path.append(str(Path(__file__).resolve().parents[2] / "packaging"))


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    for name in ("LOCALAPPDATA", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path / "CAPRI Workbench" / "start.log"
