"""Short forms for the declarations that every block makes."""

from collections.abc import Callable, Iterable
from typing import Any

import pyomo.environ as pyo

Rule = Callable[..., Any]


def variable(keys: Iterable[Any], doc: str) -> Any:
    return pyo.Var(list(keys), bounds=(0.0, None), doc=doc)


def parameter(keys: Iterable[Any], doc: str) -> Any:
    """A number that each period sets anew."""
    return pyo.Param(list(keys), mutable=True, initialize=1.0, within=pyo.Reals, doc=doc)


def scalar(doc: str) -> Any:
    return pyo.Param(mutable=True, initialize=1.0, within=pyo.Reals, doc=doc)


def equation(m: Any, keys: Iterable[Any], doc: str) -> Callable[[Rule], None]:
    """Add the decorated rule to the model as a constraint of the same name."""

    def add(rule: Rule) -> None:
        m.add_component(rule.__name__, pyo.Constraint(list(keys), rule=rule, doc=doc))

    return add
