"""The workspace, its ini file, and the values that a task resolves to."""
