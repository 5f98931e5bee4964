"""The workbench for scripts and notebooks: open results, compare them, run a task, run a batch file.

These names keep working in later releases. docs/python.md describes them.
"""

from capri_workbench.api.opening import Results, open_results
from capri_workbench.api.running import JobResult, RunError, RunResult, run_batch, run_task
from capri_workbench.errors import InputError
from capri_workbench.stability import Comparison, compare

__all__ = [
    "Comparison",
    "InputError",
    "JobResult",
    "Results",
    "RunError",
    "RunResult",
    "compare",
    "open_results",
    "run_batch",
    "run_task",
]
