"""Arithmetic that remembers how it was written.

A method writes each equation once, with ordinary operators. That one line gives the value (a float, or an array
of samples), the equation in symbols and the same with values substituted.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce

import numpy as np

from assessments.engine.result import Figure

from . import probability
from .notation import plain
from .probability import Values

SUM, PRODUCT, ATOM = 1, 2, 3  # how tightly an operation binds


class Term:
    value: Values
    binding = ATOM

    def written(self, leaf: Callable[[Named], str]) -> str:
        """This term as text, with `leaf` choosing between symbols and values."""
        raise NotImplementedError

    def leaves(self) -> Iterator[Named]:
        yield from ()

    def __mul__(self, other: Term | float) -> Term:
        return Product(self, other if isinstance(other, Term) else Constant(other))

    def __rmul__(self, other: float) -> Term:
        return Constant(other) * self

    def __truediv__(self, other: Term | float) -> Term:
        return _binary("/", operator.truediv, PRODUCT, self, other)

    def __rtruediv__(self, other: float) -> Term:
        return Constant(other) / self

    def __add__(self, other: Term | float) -> Term:
        return _binary("+", operator.add, SUM, self, other)

    def __sub__(self, other: Term | float) -> Term:
        return _binary("−", operator.sub, SUM, self, other)

    def __rsub__(self, other: float) -> Term:
        return Constant(other) - self


class Constant(Term):
    def __init__(self, value: Values) -> None:
        self.value = value

    def written(self, leaf: Callable[[Named], str]) -> str:
        return bracketed(plain(self.value))


class Named(Term):
    """A value with a symbol: an input, or a figure worked out earlier."""

    digits = 4
    line: Figure | None = None  # of the working, that shows it

    def __init__(self, symbol: str, value: Values, addresses: Sequence[str] = ()) -> None:
        self.symbol, self.value, self.addresses = symbol, value, addresses

    def written(self, leaf: Callable[[Named], str]) -> str:
        return leaf(self)

    def leaves(self) -> Iterator[Named]:
        yield self

    def called(self, symbol: str) -> Named:
        """The same value under another symbol, to tell apart two of a kind in one equation."""
        twin = Named(symbol, self.value, self.addresses)
        twin.digits = self.digits
        return twin


class Operation(Term):
    """`pattern` has a {} for each operand; an operand that binds less tightly than its `needs` is bracketed."""

    def __init__(self, value: Values, pattern: str, binding: int, *operands: tuple[Term, int]) -> None:
        self.value, self.pattern, self.binding, self.operands = value, pattern, binding, operands

    def written(self, leaf: Callable[[Named], str]) -> str:
        parts = [
            f"({term.written(leaf)})" if term.binding < needs else term.written(leaf) for term, needs in self.operands
        ]
        return self.pattern.format(*parts)

    def leaves(self) -> Iterator[Named]:
        for term, _ in self.operands:
            yield from term.leaves()


class Product(Operation):
    """Most terms are products, and most are never written, so it does little until it is."""

    pattern, binding = "{} × {}", PRODUCT

    def __init__(self, a: Term, b: Term) -> None:
        self.value, self.operands = a.value * b.value, ((a, PRODUCT), (b, PRODUCT))


def bracketed(number: str) -> str:
    return f"({number})" if "×" in number or number.startswith("-") else number


def _term(value: Term | float) -> Term:
    return value if isinstance(value, Term) else Constant(value)


def _binary(sign: str, apply: Callable[[Values, Values], Values], binding: int, a: Term, b: Term | float) -> Term:
    b = b if isinstance(b, Term) else Constant(b)
    return Operation(apply(a.value, b.value), f"{{}} {sign} {{}}", binding, (a, binding), (b, binding + (sign in "/−")))


def total(terms: Iterable[Term]) -> Term:
    parts = list(terms) or [Constant(0.0)]
    if len(parts) == 1:
        return parts[0]
    value = reduce(operator.add, (part.value for part in parts))
    return Operation(value, " + ".join(["{}"] * len(parts)), SUM, *((part, SUM) for part in parts))


def union(terms: Iterable[Term]) -> Term:
    parts = list(terms) or [Constant(0.0)]
    if len(parts) == 1:
        return parts[0]
    pattern = "1 − " + " × ".join(["(1 − {})"] * len(parts))
    return Operation(probability.union(p.value for p in parts), pattern, SUM, *((p, PRODUCT) for p in parts))


def once(p: Term, trials: Term) -> Term:
    return Operation(probability.once(p.value, trials.value), "1 − (1 − {})^{}", SUM, (p, PRODUCT), (trials, ATOM))


def at_most(term: Term, ceiling: Term | float) -> Term:
    """The cap is written out only where it bites."""
    ceiling = _term(ceiling)
    if (above := term.value > ceiling.value) is False or not np.count_nonzero(above):
        return term
    return Operation(np.minimum(term.value, ceiling.value), "min({}, {})", ATOM, (term, SUM), (ceiling, SUM))


def choose(condition: Values, then: Callable[[], Term], otherwise: Callable[[], Term]) -> Term:
    """One of two equations; samples on both sides of the condition each take their own."""
    if isinstance(condition, bool):
        return then() if condition else otherwise()
    if not (met := np.count_nonzero(condition)):
        return otherwise()
    if met == np.size(condition):
        return then()
    with np.errstate(divide="ignore", invalid="ignore"):
        return Constant(np.where(condition, then().value, otherwise().value))
