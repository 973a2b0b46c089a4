"""Spreadsheet expressions that know their own value, so that a cell can store it for programs that do not calculate.

Both branches of an IF are worked out, so what a spreadsheet would call an error is NaN here.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

# How tightly an expression binds.
COMPARISON, JOIN, SUM, PRODUCT, ATOM = range(5)


@dataclass(slots=True, eq=False)
class Formula:
    """The only thing that a workbook calculates. The value of a range of cells is an array."""

    text: str
    value: Any
    rank: int = ATOM

    def __add__(self, other: Operand) -> Formula:
        return _infix(self, "+", other, operator.add, SUM)

    def __radd__(self, other: float) -> Formula:
        return literal(other) + self

    def __sub__(self, other: Operand) -> Formula:
        return _infix(self, "-", other, operator.sub, SUM)

    def __rsub__(self, other: float) -> Formula:
        return literal(other) - self

    def __mul__(self, other: Operand) -> Formula:
        return _infix(self, "*", other, operator.mul, PRODUCT)

    def __truediv__(self, other: Operand) -> Formula:
        return _infix(self, "/", other, lambda top, bottom: top / bottom if bottom else math.nan, PRODUCT)

    def __neg__(self) -> Formula:
        return Formula(f"-{self.within(ATOM)}", -self.value, PRODUCT)

    def __lt__(self, other: Operand) -> Formula:
        return _infix(self, "<", other, operator.lt, COMPARISON)

    def __gt__(self, other: Operand) -> Formula:
        return _infix(self, ">", other, operator.gt, COMPARISON)

    def __ge__(self, other: Operand) -> Formula:
        return _infix(self, ">=", other, operator.ge, COMPARISON)

    def __bool__(self) -> bool:
        raise TypeError("A formula's value changes with an edit: branch with IF")

    def equals(self, other: Operand) -> Formula:
        return _infix(self, "=", other, operator.eq, COMPARISON)

    def within(self, rank: int) -> str:
        return self.text if self.rank >= rank else f"({self.text})"


Operand = Formula | float | str


def literal(value: Operand) -> Formula:
    """Never for users' text, which stays out of formulas."""
    if isinstance(value, Formula):
        return value
    return Formula(f'"{value}"' if isinstance(value, str) else repr(value).upper().removesuffix(".0"), value)


def _infix(left: Operand, sign: str, right: Operand, work: Callable[[Any, Any], Any], rank: int) -> Formula:
    left, right = literal(left), literal(right)
    return Formula(f"{left.within(rank)}{sign}{right.within(rank + 1)}", work(left.value, right.value), rank)


def _function(name: str, work: Callable[..., Any]) -> Callable[..., Formula]:
    def call(*operands: Operand) -> Formula:
        given = [literal(operand) for operand in operands]
        return Formula(f"{name}({','.join([each.text for each in given])})", work(*[each.value for each in given]))

    return call


def _numbers(values: Iterable[Any]) -> list[float]:
    """Ranges are opened out, and their text is passed over."""
    cells = (cell for value in values for cell in (value.tolist() if isinstance(value, np.ndarray) else [value]))
    return [cell for cell in cells if not isinstance(cell, str)]


IF = _function("IF", lambda test, then, otherwise: then if test else otherwise)
AND = _function("AND", lambda *tests: all(tests))
OR = _function("OR", lambda *tests: any(tests))
CHOOSE = _function("CHOOSE", lambda place, *choices: choices[int(place) - 1])
ISNUMBER = _function("ISNUMBER", lambda value: not isinstance(value, str))
LN = _function("LN", lambda value: math.log(value) if value > 0 else math.nan)
EXP = _function("EXP", math.exp)
MIN = _function("MIN", min)
MAX = _function("MAX", lambda *values: max(_numbers(values), default=0))
TOTAL = _function("SUM", lambda cells: math.fsum(_numbers([cells])))
LARGE = _function("LARGE", lambda cells, place: float(np.sort(cells)[-int(place)]))
SUMIF = _function("SUMIF", lambda keys, key, cells: float(cells[keys == key].sum()))
SUMPRODUCT = _function("SUMPRODUCT", lambda products: float(np.sum(products)))
COUNTIF = _function("COUNTIF", lambda cells, text: int((cells == text).sum()))
MATCH = _function("MATCH", lambda text, cells, _: next((i for i, c in enumerate(cells, 1) if c == text), math.nan))


def added(terms: Iterable[Formula]) -> Formula:
    return reduce(operator.add, terms)


def joined(*pieces: Operand) -> Formula:
    """Text, with any whole numbers in it."""
    return reduce(lambda left, right: _infix(left, "&", right, "{}{}".format, JOIN), map(literal, pieces))
