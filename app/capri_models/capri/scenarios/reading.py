"""The keys of a scenario file."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from yaml import Node

from capri_models.capri.market.products import BLOCS, EU, PRODUCT_GROUPS, PRODUCTS
from capri_models.capri.scenarios.nodes import YamlFile, line_of
from capri_models.capri.scenarios.scenario import Change, Scenario, TradeChange
from capri_models.capri.sets import ACTIVITIES, ANIMALS, COUNTRIES, CROPS, GROUPS
from capri_workbench.task import InputError

ALL = "ALL"
MAX_CHANGES = 20_000

_KEYS = ("description", "changes", "set_aside", "carbon_price", "abatement", "tariffs", "tariff_quotas")
_ITEMS = ("price", "premium", "yield", "quota")
_PER_CENT = (-100.0, 1000.0, "%")
_ACTIVITIES = {ALL: ACTIVITIES, "CROPS": CROPS, "ANIMALS": ANIMALS, **GROUPS} | {a: (a,) for a in ACTIVITIES}
_PRODUCTS = {ALL: PRODUCTS, **PRODUCT_GROUPS} | {product: (product,) for product in PRODUCTS}
_BLOCS = {ALL: ""} | {bloc: bloc for bloc in BLOCS}


def read_scenario(path: Path) -> Scenario:
    file = YamlFile(path)
    if file.root is None:
        raise InputError('the scenario is empty. For no change, write "description: No change".', path)
    top = file.mapping(file.root, _KEYS)
    changes: list[Change] = []
    for entry in file.entries(top.get("changes")):
        for change in _changes(file, entry):
            if len(changes) == MAX_CHANGES:
                raise file.error(entry, f"a scenario holds at most {MAX_CHANGES:,} changes. Use groups.")
            changes.append(change)
    return Scenario(
        description=file.text(top["description"]) if "description" in top else "",
        changes=tuple(changes),
        set_aside=file.number(top["set_aside"], 0, 100, "%") / 100 if "set_aside" in top else 0.0,
        carbon_price=file.number(top["carbon_price"], 0, 10_000, "EUR/t") if "carbon_price" in top else 0.0,
        abatement="abatement" in top and file.flag(top["abatement"]),
        tariffs=tuple(_tariff(file, entry) for entry in file.entries(top.get("tariffs"))),
        tariff_quotas=tuple(_tariff_quota(file, entry) for entry in file.entries(top.get("tariff_quotas"))),
        path=path,
    )


def _changes(file: YamlFile, entry: Node) -> Iterator[Change]:
    cells = file.mapping(entry, ("region", "activity", *_ITEMS))
    if not cells.keys() & _ITEMS:
        raise file.error(entry, f"the entry changes nothing. Add one of {', '.join(_ITEMS)}.")
    activities = _selection(file, cells.get("activity"), "activity or group", _ACTIVITIES)
    prefixes = [_region_prefix(file, node) for node in _listed(file, cells.get("region"))] or [""]
    for item in _ITEMS:
        if item in cells:
            per_cent = file.number(cells[item], *_PER_CENT)
            yield from (Change(item, prefix, activities, per_cent, line_of(entry)) for prefix in prefixes)


def _listed(file: YamlFile, node: Node | None) -> list[Node]:
    """A key that is left out means all, but one that is left empty is more likely a slip."""
    nodes = file.entries(node)
    if node is not None and not nodes:
        raise file.error(node, 'a value is missing. Write a code or "all".')
    return nodes


def _selection(
    file: YamlFile, node: Node | None, what: str, options: Mapping[str, tuple[str, ...]]
) -> tuple[str, ...]:
    chosen = [file.choice(item, what, options) for item in _listed(file, node)] or [options[ALL]]
    return tuple(dict.fromkeys(code for codes in chosen for code in codes))


def _region_prefix(file: YamlFile, node: Node) -> str:
    code = file.text(node).upper()
    if code == ALL:
        return ""
    # "all regions" and "DE, FR" must not pass as regions of a country that the run may leave out.
    if code[:2] not in COUNTRIES or code.startswith(ALL) or not code.replace("_", "").isalnum():
        advice = f"Write all, a list like [DE, FR], or a code that begins with one of {', '.join(COUNTRIES)}."
        raise file.error(node, f'"{code[:40]}" is no country or region. {advice}')
    return code


def _tariff(file: YamlFile, entry: Node) -> TradeChange:
    cells = file.mapping(entry, ("importer", "exporter", "product", "change", "rate"))
    return _trade_change(file, entry, cells, "rate", (0.0, 1000.0, "%"))


def _tariff_quota(file: YamlFile, entry: Node) -> TradeChange:
    cells = file.mapping(entry, ("importer", "product", "change", "quantity"))
    return _trade_change(file, entry, cells, "quantity", (0.0, 1e6, "kt"))


def _trade_change(
    file: YamlFile, entry: Node, cells: Mapping[str, Node], level: str, limits: tuple[float, float, str]
) -> TradeChange:
    if ("change" in cells) == (level in cells):
        raise file.error(entry, f'give either "change" in per cent or a new "{level}" in {limits[2]}.')
    return TradeChange(
        file.choice(cells["importer"], "bloc", _BLOCS) if "importer" in cells else EU,
        file.choice(cells["exporter"], "bloc", _BLOCS) if "exporter" in cells else "",
        _selection(file, cells.get("product"), "market product", _PRODUCTS),
        file.number(cells["change"], *_PER_CENT) if "change" in cells else None,
        file.number(cells[level], *limits) if level in cells else None,
        line_of(entry),
    )
