"""Worksteps, tasks and controls, loaded from YAML or GGIG XML."""
