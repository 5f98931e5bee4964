import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """Find reference material that may not be passed on, or skip the test."""

    def find(relative):
        if not (SHARED / relative).exists():
            pytest.skip(f"the reference material ../shared/{relative} is absent")
        return SHARED / relative

    return find
