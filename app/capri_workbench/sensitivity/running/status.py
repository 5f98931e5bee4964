"""How each job of a draw ended. Results count only where these files vouch for them."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

from capri_workbench.files import is_partial, write_text
from capri_workbench.windows import safe_name

STATUS_VERSION = 1
STATUS_SUFFIX = ".draw.json"
OK, FAILED, INFEASIBLE, NOT_RUN = "ok", "failed", "infeasible", "not run"


@dataclass(frozen=True, kw_only=True)
class Status:
    """`signature` stands for the design and the settings. `jobs` counts the jobs of the whole draw.

    Paths are relative to the draw's folder. `older` has the files that were there before the job.
    """

    signature: str
    item: str
    jobs: int
    state: str
    reason: str = ""
    # When the run began which this job's run continues, and where its log is.
    began: float = 0.0
    log: str = ""
    notes: list[str] = field(default_factory=list)
    outputs: dict[str, list[str]] = field(default_factory=dict)
    older: dict[str, list[int]] = field(default_factory=dict)


def status_path(folder: Path, item: str) -> Path:
    return folder / (safe_name(item or "all") + STATUS_SUFFIX)


def write_status(folder: Path, status: Status) -> None:
    text = json.dumps({"version": STATUS_VERSION, **asdict(status)}, indent=1)
    write_text(status_path(folder, status.item), text, is_precious=False)


def read_status(path: Path) -> Status | None:
    """None if it is absent or damaged. Then nothing says that the job succeeded."""
    try:
        stored = json.loads(path.read_bytes())
        return Status(**stored) if stored.pop("version") == STATUS_VERSION else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def result_stamps(folder: Path) -> dict[str, list[int]]:
    """The time and size of each file among a draw's results and start values."""
    paths = (
        Path(parent, name)
        for part in ("results", "restart")
        for parent, _, names in os.walk(folder / part)
        for name in names
    )
    stamps = {}
    for path in (path for path in paths if not is_partial(path)):
        try:
            found = path.stat()
        except FileNotFoundError:  # Another job of the draw is at work.
            continue
        stamps[path.relative_to(folder).as_posix()] = [found.st_mtime_ns, found.st_size]
    return stamps
