"""The indicators of a study file."""

from dataclasses import replace
from typing import Any, get_args

from capri_workbench.reading.yaml_node import Node
from capri_workbench.sensitivity.study import Aggregate, Indicator, Model, Terms
from capri_workbench.sensitivity.study_file.names import known_name, new_name

MAX_INDICATORS = 1000

_OPTIONS = {
    "aggregate": get_args(Aggregate),
    "absent": ("zero", "missing"),
    "model": get_args(Model),
    "terms": get_args(Terms),
}
_KEYS = ("file", "symbol", "labels", "above", *_OPTIONS, "decision", "decision only")


def usual_model(indicator: Indicator) -> Model:
    if indicator.decision:
        return "heckman"
    return "ols" if indicator.above is None else "logit"


def read_indicators(node: Node, factors: list[str]) -> tuple[Indicator, ...]:
    if len(pairs := node.pairs()) > MAX_INDICATORS:
        raise node.error(f"the study passes the limit of {MAX_INDICATORS:,} indicators. Split it.")
    names: list[str] = []
    for key, _ in pairs:
        names.append(new_name(key, [*factors, *names]))
    found = {key.text(): _indicator(key, value.mapping(_KEYS), factors, names) for key, value in pairs}
    for key, _ in pairs:
        if fault := _decision_fault(found[key.text()], found):
            raise key.error(f'"{key.text()}" {fault}')
    return tuple(found.values())


def _indicator(key: Node, keys: dict[str, Node], factors: list[str], names: list[str]) -> Indicator:
    fields: dict[str, Any] = {name: keys[name].text() for name in ("file", "symbol") if name in keys}
    fields |= {name: keys[name].choice(name, options) for name, options in _OPTIONS.items() if name in keys}
    if "labels" in keys:
        fields["labels"] = tuple(label.text() for label in keys["labels"].entries())
    if "above" in keys:
        fields["above"] = keys["above"].number()
    if "decision" in keys:
        fields["decision"] = known_name(keys["decision"], "indicator", names)
    if "decision only" in keys:
        entries = keys["decision only"].entries()
        fields["decision_only"] = tuple(known_name(entry, "factor", factors) for entry in entries)
    indicator = Indicator(name=key.text(), line=key.line, **fields)
    return indicator if "model" in keys else replace(indicator, model=usual_model(indicator))


def _decision_fault(indicator: Indicator, indicators: dict[str, Indicator]) -> str:
    if indicator.model != "heckman":
        if indicator.model != "none" and (indicator.decision or indicator.decision_only):
            return 'has keys of Heckman\'s model. Write "model: heckman", or remove them.'
        return ""
    if indicator.above is not None:
        return 'is yes or no, but Heckman\'s model explains an amount. Remove "above".'
    if not indicator.decision:
        return 'has Heckman\'s model, which needs "decision": the yes/no indicator after which it is seen.'
    decision = indicators[indicator.decision]
    if decision.above is None and decision.model not in ("logit", "probit"):
        return f'has the decision "{decision.name}", which is not yes or no. Name an indicator with "above".'
    return ""
