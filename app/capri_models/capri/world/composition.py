"""The UK, which the data hides in the rest of the world."""

from collections.abc import Mapping

import numpy as np

from capri_models.capri.market.baseline import ratio
from capri_models.capri.market.products import EU, REST_OF_WORLD, UK
from capri_models.capri.region import Array

LARGEST_PART = 0.8  # of any flow of the rest of the world


def split_off_uk(
    flows: Array, blocs: tuple[str, ...], per_cent: Mapping[str, Array]
) -> tuple[tuple[str, ...], Array]:
    """Move parts of the rest of the world's flows to the UK. Every other bloc's totals stay as they are."""
    eu, uk = blocs.index(EU), blocs.index(EU) + 1
    blocs = (*blocs[:uk], UK, *blocs[uk:])
    rest = blocs.index(REST_OF_WORLD)
    flows = np.insert(np.insert(flows, uk, 0, axis=1), uk, 0, axis=2)
    production = flows[:, eu].sum(axis=1) * per_cent["production"] / 100
    use = flows[:, :, eu].sum(axis=1) * per_cent["use"] / 100
    at_home = np.minimum(production * (1 - per_cent["exports"] / 100), use)
    others = [at for at in range(len(blocs)) if at not in (eu, uk, rest)]
    with_eu = per_cent["eu_share"] / 100

    for by_partner, wanted in ((flows, production - at_home), (flows.swapaxes(1, 2), use - at_home)):
        for partners, share in (([eu], with_eu), (others, 1 - with_eu)):
            moved = _part(by_partner[:, rest, partners], wanted * share)
            by_partner[:, rest, partners] -= moved
            by_partner[:, uk, partners] += moved
    flows[:, uk, uk] = _part(flows[:, rest, [rest]], at_home)[:, 0]
    flows[:, rest, rest] -= flows[:, uk, uk]
    return blocs, flows


def join_uk_to_eu(flows: Array, blocs: tuple[str, ...]) -> tuple[tuple[str, ...], Array]:
    joined = tuple(bloc for bloc in blocs if bloc != UK)
    belongs = np.array([[new == (EU if old == UK else old) for old in blocs] for new in joined], float)
    return joined, belongs @ flows @ belongs.T


def _part(available: Array, wanted: Array) -> Array:
    return np.asarray(available * np.minimum(ratio(wanted, available.sum(axis=1)), LARGEST_PART)[:, None])
