"""The repairs that come before the trade matrix is balanced."""

import numpy as np

from capri_models.capri.data.repairs import Repair
from capri_models.capri.market.baseline import members, ratio
from capri_models.capri.market.products import EU, PRODUCTS
from capri_models.capri.region import Array

SMALLEST_FLOW = 1e-3  # 1000 t
LARGEST_DISAGREEMENT = 2.0  # beyond this factor, the two sources mean different goods
OTHER_SCOPE = ("OCER", "MILK", "CHES")  # the FAO file covers only a part of these
DOUBLE_COUNT = 1.5  # the EU's purchases over FAO's consumption, above which they count as doubled


def clean_flows(flows: Array, blocs: tuple[str, ...], use: Array, repairs: list[Repair]) -> Array:
    """`use` is FAO's. It shows whether the EU is counted twice, so that a corrected file is left alone."""
    for product, exporter, importer in np.argwhere((flows != 0) & (flows < SMALLEST_FLOW)):
        found, reason = float(flows[product, exporter, importer]), f"from {blocs[exporter]}: below one tonne"
        repairs.append(Repair(blocs[importer], PRODUCTS[product], "tiny flow", found, 0.0, reason))
    flows = np.where(flows < SMALLEST_FLOW, 0.0, flows)
    eu = blocs.index(EU)
    bought, known = flows[:, :, eu].sum(axis=1), use[eu] > 0
    if known.any() and np.median(bought[known] / use[eu, known]) > DOUBLE_COUNT:
        flows[:, :, eu] /= 2
        reason = "the EU's domestic sales and imports are counted twice"
        for name, found in zip(PRODUCTS, bought.tolist(), strict=True):
            repairs.append(Repair(EU, name, "double count", found, found / 2, reason))
    return flows


def choose_targets(
    item: str, fao: Array, matrix: Array, blocs: tuple[str, ...], repairs: list[Repair]
) -> Array:
    """FAO's figure where it is plausible, else the trade matrix's own sum."""
    factor = ratio(fao, matrix)
    plausible = (
        (factor <= LARGEST_DISAGREEMENT) & (factor >= 1 / LARGEST_DISAGREEMENT) & (members(OTHER_SCOPE) == 0)
    )
    for bloc, product in np.argwhere((fao != 0) & ~plausible):
        values = float(fao[bloc, product]), float(matrix[bloc, product])
        reason = f"FAO's {item} has another scope than the trade matrix's, and is not used"
        repairs.append(Repair(blocs[bloc], PRODUCTS[product], "FAO figure", *values, reason))
    return np.where(plausible, fao, matrix)


def adjustments(item: str, before: Array, after: Array, blocs: tuple[str, ...]) -> list[Repair]:
    """Rounded to a tonne, so that the list does not depend on start values."""
    before, after = before.round(3), after.round(3)
    return [
        Repair(
            blocs[b], PRODUCTS[p], item, float(before[b, p]), float(after[b, p]), "balanced with FAO's totals"
        )
        for b, p in np.argwhere(before != after)
    ]
