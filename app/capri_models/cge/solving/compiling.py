"""Flattens Pyomo's expression trees into lists of nodes."""

from enum import IntEnum
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.expr import numeric_expr

from capri_models.cge.solving.outcomes import SolveError


class Operator(IntEnum):
    LEAF = 0
    SUM = 1
    SUBTRACT = 2
    NEGATE = 3
    MULTIPLY = 4
    DIVIDE = 5
    POWER = 6
    EXP = 7
    LOG = 8
    SQRT = 9


FUNCTIONS = {"exp": Operator.EXP, "log": Operator.LOG, "sqrt": Operator.SQRT}
OPERATORS = {
    numeric_expr.SumExpression: Operator.SUM,
    numeric_expr.NegationExpression: Operator.NEGATE,
    numeric_expr.ProductExpression: Operator.MULTIPLY,
    numeric_expr.DivisionExpression: Operator.DIVIDE,
    numeric_expr.PowExpression: Operator.POWER,
}


class Nodes:
    """One tree for each equation and each named expression. Trees share only leaves and named expressions."""

    def __init__(self, constraints: list[Any]) -> None:
        self.operators: list[int] = []
        self.levels: list[int] = []  # a node's operands all have lower levels
        self.operand_counts: list[int] = []
        self.operands: list[int] = []  # of all nodes, end to end
        self.constants: dict[float, int] = {}
        self.variables: dict[int, Any] = {}  # by node
        self.parameters: dict[int, Any] = {}
        self.named: list[int] = []
        self._components: dict[int, int] = {}
        self._operator_of_class: dict[type, int] = {}
        self.equations = [self._equation(constraint) for constraint in constraints]

    def _equation(self, constraint: Any) -> int:
        if not constraint.equality:
            message = f"{constraint.name} is an inequality, and the solver takes only equations."
            raise SolveError(message, [constraint.name])
        try:
            return self._operation(Operator.SUBTRACT, constraint.expr.args[:2])
        except NotImplementedError as error:
            message = f"{constraint.name} uses {error}; the solver knows + - * / **, exp, log and sqrt."
            raise SolveError(message, [constraint.name]) from None

    def _node(self, item: Any) -> int:
        kind = type(item)
        operator = self._operator_of_class.get(kind)
        if operator is not None:
            return self._operation(operator, item.args)
        node = self._components.get(id(item))
        if node is not None:
            return node
        if kind in native_numeric_types:
            return self._constant(item)
        if item.is_named_expression_type() or not item.is_expression_type():
            return self._component(item)
        for base, operator in OPERATORS.items():
            if isinstance(item, base):
                self._operator_of_class[kind] = operator
                return self._operation(operator, item.args)
        if item.getname() not in FUNCTIONS:
            raise NotImplementedError(item.getname())
        return self._operation(FUNCTIONS[item.getname()], item.args)

    def _component(self, item: Any) -> int:
        if item.is_named_expression_type():
            node = self._operation(Operator.SUM, item.args)
            self.named.append(node)
        elif item.is_constant():
            return self._constant(item())
        else:
            node = self._append(Operator.LEAF, 0, 0)
            (self.variables if item.is_variable_type() else self.parameters)[node] = item
        self._components[id(item)] = node
        return node

    def _constant(self, number: float) -> int:
        if number not in self.constants:
            self.constants[number] = self._append(Operator.LEAF, 0, 0)
        return self.constants[number]

    def _operation(self, operator: int, arguments: Any) -> int:
        operands = list(map(self._node, arguments)) or [self._constant(0.0)]
        self.operands += operands
        return self._append(operator, 1 + max(map(self.levels.__getitem__, operands)), len(operands))

    def _append(self, operator: int, level: int, operand_count: int) -> int:
        self.operators.append(operator)
        self.levels.append(level)
        self.operand_counts.append(operand_count)
        return len(self.levels) - 1
