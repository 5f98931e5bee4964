"""Puts the settings with which a result was made back into its task."""

from capri_workbench.definition.table import Table
from capri_workbench.jobs.provenance import Provenance
from capri_workbench.settings.values import TaskValues


def restore_settings(provenance: Provenance, values: TaskValues) -> list[str]:
    """Settings that the record lacks go back to their defaults. Returns the titles that were not taken."""
    left_out = []
    values.typed.clear()
    for title, text in provenance.settings.items():
        control = values.task.control(title)
        if control and (provenance.is_exact or not isinstance(control, Table)):
            values.typed[control.id] = text
        elif title in provenance.changed:
            left_out.append(title)
    values.forget_options()
    # Only now, since one setting may decide another's options and default.
    for control in [values.task.controls[key] for key in values.typed]:
        if values.is_default(control):
            del values.typed[control.id]
    return left_out
