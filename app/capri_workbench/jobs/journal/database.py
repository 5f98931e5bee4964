"""The journal's SQLite file and its tables."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from capri_workbench.errors import InputError, explain_os_error

JOURNAL_VERSION = 1
# The lock on this file, in a run's folder, shows that its workbench is alive.
RUNNING_MARK = ".running"
_BUSY_SECONDS = 15
_TABLES = (
    """runs (
        id INTEGER PRIMARY KEY, continues INTEGER, source_key TEXT, source TEXT, title TEXT, folder TEXT,
        began REAL, seconds REAL DEFAULT 0, machine TEXT, user TEXT, versions TEXT, executor TEXT,
        has_ended INTEGER DEFAULT 0, is_tidied INTEGER DEFAULT 0, is_dismissed INTEGER DEFAULT 0)""",
    "settings (run INTEGER, id INTEGER, content TEXT, PRIMARY KEY (run, id))",
    """jobs (
        run INTEGER, number INTEGER, identity TEXT, key TEXT, task TEXT, detail TEXT, line INTEGER,
        settings INTEGER, log TEXT, state TEXT DEFAULT 'queued', reason TEXT DEFAULT '',
        rerun_reason TEXT DEFAULT '', return_code INTEGER, started REAL, seconds REAL DEFAULT 0,
        peak_bytes INTEGER DEFAULT 0, machine TEXT DEFAULT '', attempts INTEGER DEFAULT 0, code TEXT,
        PRIMARY KEY (run, number))""",
    "outcomes (run INTEGER, number INTEGER, content TEXT, PRIMARY KEY (run, number))",
    "costs (key TEXT PRIMARY KEY, seconds REAL, peak_bytes INTEGER)",
)


def journal_path(workspace: Path) -> Path:
    return workspace / "output" / "journal.sqlite"


@contextmanager
def opened(workspace: Path) -> Iterator[sqlite3.Connection]:
    """One transaction. The file is closed after it, so that nothing holds it for days."""
    path = journal_path(workspace)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The write-ahead log does not work on network drives, so the rollback journal stays.
        with closing(sqlite3.connect(path, timeout=_BUSY_SECONDS)) as database, database:
            database.row_factory = sqlite3.Row
            _prepare(database, path)
            yield database
    except OSError as error:
        raise InputError(f"the journal cannot be used ({explain_os_error(error)}).", path) from None
    except sqlite3.OperationalError as error:
        advice = "Check that its disk has room, and that no other program holds it."
        raise InputError(f"the journal cannot be used ({error}). {advice}", path) from None
    except (sqlite3.Error, ValueError, LookupError, TypeError) as error:
        advice = "Move it away, and a new one is begun. Results and reports do not depend on it."
        raise InputError(f"the journal is damaged ({error}). {advice}", path) from None


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > JOURNAL_VERSION:
        raise InputError("a newer version of the workbench wrote this journal. Update the program.", path)
    if not version:
        database.execute("BEGIN IMMEDIATE")
        for table in _TABLES:
            database.execute(f"CREATE TABLE IF NOT EXISTS {table}")
        database.execute(f"PRAGMA user_version = {JOURNAL_VERSION}")
        database.commit()


def stored_path(path: Path | str, workspace: Path) -> str:
    """Relative where it can be, so that the history survives a move of the workspace."""
    return str(path).removeprefix(os.path.join(workspace, ""))
