"""Fixes the variables that a closure takes as given."""

from itertools import islice
from typing import Any

from pyomo.common.collections import ComponentSet
from pyomo.core.expr import identify_variables
from pyomo.environ import Constraint

from capri_models.cge.calibration import Economy
from capri_models.cge.labels import known
from capri_models.cge.solution import fold
from capri_models.cge.specification import NUMERAIRES, Closure
from capri_workbench.task import InputError

FISCAL = {
    "flexible_saving": ("direct_tax_rate", "government_share"),
    "fixed_spending": ("direct_tax_rate", "government"),
    "fixed_saving": ("direct_tax_rate", "government_saving_ratio"),
    "fixed_saving_and_spending": ("government", "government_saving_ratio"),
}
INVESTMENT = {"savings_driven": "saving_rate", "investment_driven": "investment"}
FOREIGN = {
    "fixed_foreign_saving": "foreign_saving",
    "share_of_gdp": "foreign_saving_share",
    "fixed_real_exchange_rate": "real_exchange_rate",
}


def numeraire_of(economy: Economy, closure: Closure) -> str:
    choice = known(closure.numeraire, NUMERAIRES, "numeraire")
    if choice == "wage" and not any(economy.kind[factor] == "labour" for _, factor in economy.endowments):
        raise InputError("The data has no labour, so the wage cannot be the numeraire. Choose another.")
    if not closure.numeraire_level > 0:
        raise InputError(f"The numeraire's level is {closure.numeraire_level:g}. It must be above 0.")
    return choice


def close(m: Any, economy: Economy, closure: Closure) -> None:
    fiscal = FISCAL[known(closure.fiscal, FISCAL, "fiscal closure")]
    investment = INVESTMENT[known(closure.investment, INVESTMENT, "closure of savings and investment")]
    foreign = FOREIGN[known(closure.foreign, FOREIGN, "closure of the foreign balance")]
    for name in (*fiscal, investment, foreign, "labour_productivity", "numeraire"):
        m.component(name).fix()
    if not economy.is_open:  # The world's balances add up to zero, so one follows from the others.
        m.component(foreign)[economy.largest_region].unfix()
    for text in closure.fix:
        for variable in _named(m, text):
            variable.fix()
    for text in closure.free:
        for variable in _named(m, text):
            variable.unfix()


def explain_changes(m: Any, closure: Closure) -> str:
    """Where the user's own changes enter the model. Nearly all equations depend on them indirectly."""
    sentences = []
    for verb, texts in (("fixes", closure.fix), ("frees", closure.free)):
        for text in texts:
            changed = ComponentSet(_named(m, text))
            equations = (
                equation.name
                for equation in m.component_data_objects(Constraint)
                if any(variable in changed for variable in identify_variables(equation.body))
            )
            sentences.append(
                f" The closure {verb} {text}, which occurs in {', '.join(islice(equations, 8))}."
            )
    return "".join(sentences)


def key_of(index: Any) -> tuple[str, ...]:
    """A Pyomo index as a tuple."""
    return index if isinstance(index, tuple) else () if index is None else (index,)


def _named(m: Any, text: str) -> list[Any]:
    name, _, rest = text.strip().removesuffix("]").partition("[")
    variable = m.component(known(name.strip(), m.kinds, "variable"))
    labels = fold(label.strip() for label in rest.split(",")) if rest else ()
    found = [item for index, item in variable.items() if fold(key_of(index))[: len(labels)] == labels]
    if not found:
        raise InputError(f'The closure names "{text}", which this model lacks. A zero flow has no variable.')
    return found
