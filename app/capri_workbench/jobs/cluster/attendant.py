"""What runs inside a Dask worker: it hands a job to a warm agent, and keeps the agent's news."""

import json
import subprocess
import threading
from contextlib import suppress
from typing import Any

from capri_workbench.jobs.python_command import python_command
from capri_workbench.windows import NO_WINDOW

_lock = threading.Lock()
_idle: list[tuple[str, "subprocess.Popen[bytes]"]] = []
_news: dict[str, dict[str, Any]] = {}


def attend(order: dict[str, Any]) -> dict[str, Any] | None:
    """The job's outcome, or None if its agent died."""
    agent = _agent_for(order["session"])
    assert agent.stdin and agent.stdout
    try:
        with suppress(OSError):
            agent.stdin.write(json.dumps(order).encode() + b"\n")
            agent.stdin.flush()
        for line in agent.stdout:
            news: dict[str, Any] = json.loads(line)
            with _lock:
                if "ending" in news:
                    _idle.append((order["session"], agent))
                    return news
                _news.setdefault(order["key"], {}).update(news)
        _dismiss(agent)
        return None
    finally:
        with _lock:
            _news.pop(order["key"], None)


def collect_news(keys: list[str]) -> dict[str, dict[str, Any]]:
    with _lock:
        return {key: _news.pop(key) for key in keys if key in _news}


def _agent_for(session: str) -> "subprocess.Popen[bytes]":
    with _lock:
        for entry in [entry for entry in _idle if entry[1].poll() is not None]:
            _idle.remove(entry)
            _dismiss(entry[1])
        for entry in reversed(_idle):
            if entry[0] == session:
                _idle.remove(entry)
                return entry[1]
    # In a session of its own, the agent outlives a signal to the worker's group, and can tidy up.
    return subprocess.Popen(
        python_command(f"{__package__}.agent:serve"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=NO_WINDOW,
    )


def _dismiss(agent: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), agent:
        pass  # Leaving the block closes the pipes and reaps the process.
