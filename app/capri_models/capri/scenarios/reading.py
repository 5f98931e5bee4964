"""The keys of a scenario file."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from capri_models.capri.market.products import BLOCS, EU, PRODUCT_GROUPS, PRODUCTS
from capri_models.capri.scenarios.scenario import Change, Scenario, TradeChange
from capri_models.capri.sets import ACTIVITIES, ANIMALS, COUNTRIES, CROPS, GROUPS
from capri_workbench.task import InputError, Node, read_yaml

ALL = "ALL"
MAX_CHANGES = 20_000

_KEYS = ("description", "changes", "set_aside", "carbon_price", "abatement", "tariffs", "tariff_quotas")
_ITEMS = ("price", "premium", "yield", "quota")
_PER_CENT = (-100.0, 1000.0, "%")
_ACTIVITIES = {ALL: ACTIVITIES, "CROPS": CROPS, "ANIMALS": ANIMALS, **GROUPS} | {a: (a,) for a in ACTIVITIES}
_PRODUCTS = {ALL: PRODUCTS, **PRODUCT_GROUPS} | {product: (product,) for product in PRODUCTS}
_BLOCS = {ALL: ""} | {bloc: bloc for bloc in BLOCS}


def read_scenario(path: Path) -> Scenario:
    root = read_yaml(path)
    if root.is_empty and not root.is_mapping:
        raise InputError('the scenario is empty. For no change, write "description: No change".', path)
    top = root.mapping(_KEYS)
    changes: list[Change] = []
    for entry in _entries(top.get("changes")):
        for change in _changes(entry):
            if len(changes) == MAX_CHANGES:
                raise entry.error(f"a scenario holds at most {MAX_CHANGES:,} changes. Use groups.")
            changes.append(change)
    return Scenario(
        description=top["description"].text() if "description" in top else "",
        changes=tuple(changes),
        set_aside=top["set_aside"].number(0, 100, "%") / 100 if "set_aside" in top else 0.0,
        carbon_price=top["carbon_price"].number(0, 10_000, "EUR/t") if "carbon_price" in top else 0.0,
        abatement="abatement" in top and top["abatement"].flag(),
        tariffs=tuple(_tariff(entry) for entry in _entries(top.get("tariffs"))),
        tariff_quotas=tuple(_tariff_quota(entry) for entry in _entries(top.get("tariff_quotas"))),
        path=path,
    )


def _changes(entry: Node) -> Iterator[Change]:
    cells = entry.mapping(("region", "activity", *_ITEMS))
    if not cells.keys() & _ITEMS:
        raise entry.error(f"the entry changes nothing. Add one of {', '.join(_ITEMS)}.")
    activities = _selection(cells.get("activity"), "activity or group", _ACTIVITIES)
    prefixes = [_region_prefix(node) for node in _listed(cells.get("region"))] or [""]
    for item in _ITEMS:
        if item in cells:
            per_cent = cells[item].number(*_PER_CENT)
            yield from (Change(item, prefix, activities, per_cent, entry.line) for prefix in prefixes)


def _entries(node: Node | None) -> list[Node]:
    return node.entries() if node else []


def _listed(node: Node | None) -> list[Node]:
    """A key that is left out means all, but one that is left empty is more likely a slip."""
    nodes = _entries(node)
    if node is not None and not nodes:
        raise node.error('a value is missing. Write a code or "all".')
    return nodes


def _selection(node: Node | None, what: str, options: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    chosen = [options[item.choice(what, options)] for item in _listed(node)] or [options[ALL]]
    return tuple(dict.fromkeys(code for codes in chosen for code in codes))


def _region_prefix(node: Node) -> str:
    code = node.text().upper()
    if code == ALL:
        return ""
    # "all regions" and "DE, FR" must not pass as regions of a country that the run may leave out.
    if code[:2] not in COUNTRIES or code.startswith(ALL) or not code.replace("_", "").isalnum():
        advice = f"Write all, a list like [DE, FR], or a code that begins with one of {', '.join(COUNTRIES)}."
        raise node.error(f'"{code[:40]}" is no country or region. {advice}')
    return code


def _tariff(entry: Node) -> TradeChange:
    cells = entry.mapping(("importer", "exporter", "product", "change", "rate"))
    return _trade_change(entry, cells, "rate", (0.0, 1000.0, "%"))


def _tariff_quota(entry: Node) -> TradeChange:
    cells = entry.mapping(("importer", "product", "change", "quantity"))
    return _trade_change(entry, cells, "quantity", (0.0, 1e6, "kt"))


def _trade_change(
    entry: Node, cells: Mapping[str, Node], level: str, limits: tuple[float, float, str]
) -> TradeChange:
    if ("change" in cells) == (level in cells):
        raise entry.error(f'give either "change" in per cent or a new "{level}" in {limits[2]}.')
    return TradeChange(
        _BLOCS[cells["importer"].choice("bloc", _BLOCS)] if "importer" in cells else EU,
        _BLOCS[cells["exporter"].choice("bloc", _BLOCS)] if "exporter" in cells else "",
        _selection(cells.get("product"), "market product", _PRODUCTS),
        cells["change"].number(*_PER_CENT) if "change" in cells else None,
        cells[level].number(*limits) if level in cells else None,
        entry.line,
    )
