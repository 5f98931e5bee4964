"""The YAML file of a study. Reading makes every check that needs no definition."""

from capri_workbench.sensitivity.study_file.reader import parse_study, read_study
from capri_workbench.sensitivity.study_file.writer import study_text

__all__ = ["parse_study", "read_study", "study_text"]
