"""What a check is told, and what it finds."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from capri_workbench.names import counted

# A note is about something that is absent or broken, but that this workspace does not need.
Status = Literal["ok", "note", "warning", "fault"]

INSTALL_AGAIN = (
    "Install CAPRI Workbench again, which keeps your workspaces. In a checkout, delete the folder .venv and "
    "start again. If the fault stays, ask whether a virus scanner or a policy blocks the program's folder."
)


class Finding(NamedTuple):
    check: str
    status: Status
    detail: str
    remedy: str = ""

    @property
    def advice(self) -> str:
        return self.remedy and f"{'If you need it' if self.status == 'note' else 'To mend'}: {self.remedy}"


@dataclass
class Situation:
    """It crosses to the children as JSON. `languages` are those of the tasks, or None without a workspace."""

    ini: str = ""
    definition: str = ""
    languages: list[str] | None = None
    has_bundled_model: bool = True
    programs: dict[str, str] = field(default_factory=dict)
    written_folders: dict[str, str] = field(default_factory=dict)
    read_folders: dict[str, str] = field(default_factory=dict)

    def weight_of(self, language: str) -> Status:
        """How much it matters if the tasks in this language cannot run."""
        if self.languages is None:
            return "warning"
        return "fault" if language in self.languages else "warning" if language in self.programs else "note"


def has_fault(findings: Sequence[Finding]) -> bool:
    return any(finding.status == "fault" for finding in findings)


def summary(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.status for finding in findings)
    faults = counted(counts["fault"], "fault") if counts["fault"] else "No faults"
    return faults + (f", {counted(counts['warning'], 'warning')}." if counts["warning"] else ".")


def as_text(finding: Finding) -> str:
    wrapper = textwrap.TextWrapper(width=88, break_long_words=False, break_on_hyphens=False)
    paragraphs = [*finding.detail.splitlines(), finding.advice]
    lines = [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]
    status = finding.status.upper() if finding.status == "fault" else finding.status
    return f"{status:<8} {finding.check:<17} " + ("\n" + " " * 27).join(lines)
