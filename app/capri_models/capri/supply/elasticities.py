"""Own-price supply elasticities: the targets, and the PMP terms that meet them."""

import numpy as np

from capri_models.capri.region import Array, Region

MET = 0.01  # a target counts as met within this share of it
# An own term keeps at least this share of what would give the target with no constraint and no cross term.
_SMALLEST_SHARE = 0.05
_STEP, _MAX_STEPS = 0.7, 60


def targets_of(region: Region) -> Array:
    """Zero where the data has none, or where there is no price to respond to."""
    return np.where(region.revenues > 0, region.elasticities, 0.0)


def own_price_elasticities(region: Region, response: Array) -> Array:
    return response.diagonal() * region.revenues / region.levels


def fitted_own_terms(region: Region, own: Array, response: Array) -> Array:
    """The own terms q that give the targets, where `response` R is that of the terms `own`.

    1/R_ii - q_i is the resistance of the constraints and the other activities, and does not depend on q_i.
    So each q_i follows from the others, and the steps repeat until they agree. Where that resistance alone
    exceeds what the target allows, q_i stops at its floor and the elasticity falls short.
    """
    targets = targets_of(region)
    chosen = (targets > 0) & (response.diagonal() * own > 1e-9)
    # In these units, a crop meets its target where its response is 1.
    unit = (region.revenues / region.levels)[chosen] / targets[chosen]
    first, start = response[chosen][:, chosen] * np.sqrt(np.outer(unit, unit)), own[chosen] / unit
    terms, identity = start, np.eye(len(start))
    for _ in range(_MAX_STEPS):
        reached = np.linalg.solve(identity + first * (terms - start), first).diagonal()
        step = np.maximum(terms + 1 - 1 / reached, _SMALLEST_SHARE) - terms
        if np.abs(step).max(initial=0.0) < 1e-6:
            break
        terms = terms + _STEP * step
    fitted = own.copy()
    fitted[chosen] = terms * unit
    return fitted
