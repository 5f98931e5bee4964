"""The child process that runs one probe, and prints what it finds as one marked line of JSON."""

import json
import os
import sys
from dataclasses import asdict
from importlib import import_module

from capri_workbench.doctor.findings import Situation

MARK = "capri-doctor:"


def serve() -> None:
    module, _, function = sys.argv[1].partition(":")
    situation = Situation(**json.loads(sys.argv[2]))
    answer: dict[str, object]
    try:
        findings = list(getattr(import_module(module), function)(situation))
        answer = {"findings": findings, "situation": asdict(situation)}
    except Exception as error:
        answer = {"error": f"{type(error).__name__}: {error}"}
    # Libraries print lines of their own, and may leave the last one open.
    print(f"\n{MARK}{json.dumps(answer)}", flush=True)
    os._exit(0)  # Unloading the libraries takes time, and can hang.
