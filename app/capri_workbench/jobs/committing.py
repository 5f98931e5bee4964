"""Puts the outputs of a Python job that has succeeded in their places."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from capri_workbench.files import flush_to_disk
from capri_workbench.jobs.resume.fingerprints import Fingerprint, fingerprint, stamp_of
from capri_workbench.jobs.resume.receipt import write_receipt
from capri_workbench.task import Context


def commit(
    context: Context,
    inputs: Mapping[str, Fingerprint],
    other_outputs: Mapping[str, Fingerprint],
    log: Path,
    told: Mapping[str, Any],
) -> dict[str, Fingerprint]:
    """Returns the fingerprints of all outputs. `told` is what the job said to the workbench."""
    written = {str(path): partial for path, partial in context._staged.items() if partial.exists()}
    outputs = dict(other_outputs)
    for path, partial in written.items():
        if not path.endswith(".provenance.json"):
            flush_to_disk(partial)
            outputs[path] = fingerprint(str(partial))
    if not written.keys().isdisjoint(inputs):
        write_receipt(log, {"files": {"inputs": inputs, "outputs": outputs}, **told})
    # Until its own inputs are replaced, the job can still run again and give the same result.
    for path in map(str, context._commit(last=inputs)):
        if path in outputs:
            outputs[path] = Fingerprint(outputs[path].digest, stamp_of(path))
    return outputs
