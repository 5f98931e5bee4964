"""`capri doctor`"""

import json
import threading
from argparse import Namespace

from capri_workbench.doctor.error_report import about
from capri_workbench.doctor.examination import examine
from capri_workbench.doctor.findings import Finding, Situation, as_text, has_fault, summary


def run(arguments: Namespace) -> int:
    findings: list[Finding] = []
    if not arguments.json:
        print(about(), end="\n\n", flush=True)
    for found in examine(Situation(arguments.ini or "", arguments.definition or ""), threading.Event()):
        findings += found
        if not arguments.json:
            print("\n".join(map(as_text, found)), flush=True)
    if arguments.json:
        checks = [finding._asdict() for finding in findings]
        print(json.dumps({"healthy": not has_fault(findings), "checks": checks}))
    else:
        print(f"\n{summary(findings)}")
    return int(has_fault(findings))
