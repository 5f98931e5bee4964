"""The closure and the growth of a baseline, which its scenarios must share."""

import re
from collections import defaultdict
from pathlib import Path

from capri_models.cge.database import Database
from capri_models.cge.results.symbols import cube
from capri_models.cge.solution import Records
from capri_models.cge.specification import Closure
from capri_workbench.results import Cube, read_cube

RULES = ("fiscal", "investment", "foreign", "numeraire")
_SYMBOL = "p_assumptions"
_EFFICIENCY = ("energy_efficiency", "1", "yearly_gain")


def assumptions_cube(database: Database, closure: Closure, energy_efficiency: float = 0) -> Cube:
    """A variable and its labels may be too long for one GDX label, so each part has its own record."""
    records: Records = {(rule, "1", getattr(closure, rule)): 1 for rule in RULES}
    for setting, variables in (("fix", closure.fix), ("free", closure.free)):
        for number, variable in enumerate(variables, 1):
            parts = re.split(r"\s*[\[,]\s*", variable.removesuffix("]").strip())
            records |= {(setting, f"{number}.{n}", part): 1 for n, part in enumerate(parts, 1)}
    records[_EFFICIENCY] = energy_efficiency
    meaning = "The closure, and the gain in energy efficiency"
    return cube(_SYMBOL, ("setting", "part", "choice"), meaning, records, database)


def read_assumptions(path: Path) -> tuple[Closure, float]:
    """The closure, and the gain in energy efficiency."""
    stored = read_cube(path, _SYMBOL).to_dict()
    records = {(setting.lower(), part, choice): value for (setting, part, choice), value in stored.items()}
    rules = {setting: choice.lower() for setting, _, choice in records}

    def variables(setting: str) -> tuple[str, ...]:
        found = defaultdict(list)
        own = ((tuple(map(int, part.split("."))), text) for name, part, text in records if name == setting)
        for (number, _), text in sorted(own):
            found[number].append(text)
        return tuple(name + f"[{','.join(labels)}]" * bool(labels) for name, *labels in found.values())

    closure = Closure(
        fiscal=rules["fiscal"],
        investment=rules["investment"],
        foreign=rules["foreign"],
        numeraire=rules["numeraire"],
        fix=variables("fix"),
        free=variables("free"),
    )
    return closure, records.get(_EFFICIENCY, 0.0)
