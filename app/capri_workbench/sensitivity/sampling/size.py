"""How large a design is, and may be."""

from capri_workbench.sensitivity.study import Study

MAX_DRAWS = 1_000_000
MAX_VALUES = 10_000_000
MAX_SECONDS = 3600
MAX_SEED = 2**32 - 1


def draw_count(study: Study) -> int:
    """The rows of the design. Sobol and Morris need several for each draw that the study states."""
    factors = len(study.drawn)
    return (
        study.sampling.draws * {"lhs": 1, "sobol": factors + 2, "morris": factors + 1}[study.sampling.method]
    )


def check_size(study: Study) -> None:
    if (draws := draw_count(study)) > MAX_DRAWS or draws * len(study.factors) > MAX_VALUES:
        raise study.error(
            f"{draws:,} draws of {len(study.factors)} factors pass the limit of {MAX_DRAWS:,} draws or "
            f"{MAX_VALUES:,} values. Ask for fewer draws.",
            study.sampling.line,
        )
