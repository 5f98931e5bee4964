"""Adds a function to the model as the equation of its name."""

from collections.abc import Callable
from typing import Any

from pyomo.environ import Constraint


def equation(m: Any, *indices: Any, doc: str) -> Callable[[Callable[..., Any]], None]:
    return lambda rule: m.add_component(rule.__name__, Constraint(*indices, rule=rule, doc=doc))
