"""Checks of the installation, and reports of unexpected errors. Both must work where a library is broken."""
