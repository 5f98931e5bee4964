"""Scenarios: short YAML files of changes from the baseline."""

from capri_models.capri.scenarios.reading import read_scenario
from capri_models.capri.scenarios.scenario import Change, Scenario, TradeChange, changes_by_group

__all__ = ["Change", "Scenario", "TradeChange", "changes_by_group", "read_scenario"]
