"""Kept apart from the table readers, so that catching it loads no NumPy."""

from capri_workbench.errors import InputError


class NotATableError(InputError):
    """None of the files is a table of numbers. A comparison of folders leaves them out, and says so."""
