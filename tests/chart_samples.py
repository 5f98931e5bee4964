"""Made-up designs and meta-models, for the pictures and the report."""

import numpy as np

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Coefficient, Curve, Importance, MetaModel


def design_of(columns, choices=None, target=None, asked=None, notes=()):
    names, values = tuple(columns), np.column_stack(list(columns.values())).astype(float)
    target = np.eye(len(names)) if target is None else np.array(target)
    return Design(
        key="",
        method="lhs",
        names=names,
        drawn=names,
        choices=choices or {},
        values=values,
        asked=target if asked is None else np.array(asked),
        target=target,
        achieved=np.atleast_2d(np.corrcoef(values.T)),
        mean_deviation=1.25,
        excluded={},
        notes=notes,
    )


def random_design(factors, draws):
    random = np.random.default_rng(1)
    return design_of({f"price{number}": random.random(draws) for number in range(1, factors + 1)})


def model_of(indicator="area", factor="wheat", **changes):
    parts = {
        "model": "ols",
        "measures": {"Cross-validated fit": 0.99997},
        "coefficients": [Coefficient(factor, 2.5, 0.125, 0.00001), Coefficient("rape", -12345.6, 9000, 0.17)],
        "ranking": [Importance(factor, 0.6, 0.8, 0.05), Importance("rape", 0.1, 0.2, 0.01)],
        "curves": [
            Curve("rape", [0, 1], [100, 110], [99, 109], [101, 111], ["winter", "summer"]),
            Curve(factor, [-10, 0, 10], [85, 105, 125], [84, 104, 124], [86, 106, 126], []),
        ],
        "draws": [1, 2, 3],
        "actual": [90.0, 100.0, 120.0],
        "predicted": [91.0, 99.0, 121.0],
    }
    return MetaModel(indicator=indicator, **parts | changes)
