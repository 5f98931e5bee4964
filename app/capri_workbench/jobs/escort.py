"""What goes with a step that a study made, and that its task's definition knows nothing of."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from capri_workbench.jobs.declared_files import DeclaredFile

if TYPE_CHECKING:
    from capri_workbench.jobs.job import Job
    from capri_workbench.jobs.records import JobRecord, State


class Escort:
    """This one changes nothing. `before` and `after` run in the workbench, wherever the job runs."""

    # True for a job whose work no task reads, so that later jobs need not run again because it has.
    is_aside = False
    is_draw = False

    @property
    def facts(self) -> Mapping[str, str]:
        """Whatever decides the result, beside the settings."""
        return {}

    @property
    def values(self) -> Mapping[str, Any]:
        """JSON data that a Python job finds beside its settings."""
        return {}

    def reads(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        return declared

    def writes(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        return declared

    def rerun_reason(self, job: "Job") -> str:
        """Why a resumed run cannot reuse the job, although it is unchanged."""
        return ""

    def before(self, record: "JobRecord") -> None:
        """If this raises OSError or InputError, the job fails without starting."""

    def after(self, record: "JobRecord", state: "State", reason: str) -> None:
        """The job has ended, and nobody has heard of it yet."""


NO_ESCORT = Escort()
