"""The files on the shared file system by which a job may write.

The workbench holds a lock, the ticket, for each attempt, and the agent ends the job as soon as that lock is
free. So a stop, a lost worker and a dead workbench all reach the job even when no message does. The agent in
turn holds the job's seat while any of its processes live, and the next attempt waits for that seat.
"""

from pathlib import Path
from typing import NamedTuple


class Tickets(NamedTuple):
    ticket: Path
    # Held by the workbench until the job has its turn at a shared file.
    turn: Path
    seat: Path
    # Exists while the seat's holder may have processes. If it outlasts the lock, the holder was killed.
    occupied: Path
    # What a job that went well left, in case its worker is lost before it can tell.
    outcome: Path

    @classmethod
    def of(cls, folder: str, seat: str, job: str, attempt: int) -> "Tickets":
        names = f"{job}-{attempt}.ticket", f"{job}.turn", f"{seat}.seat", f"{seat}.occupied", f"{job}.outcome"
        return cls(*(Path(folder, name) for name in names))
