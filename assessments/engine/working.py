"""The calculation sheet: every figure with its equation, and the warnings raised on the way."""

from typing import Any

from .notation import plain
from .terms import Named, Term, bracketed

Json = dict[str, Any]


class Sheet:
    """Collects the working. A sheet that is not `shown` only does the arithmetic, as sampling needs.

    On a `strict` sheet a method drops the simplification that its source makes, to see whether a verdict hangs on it.
    """

    def __init__(self, *, shown: bool = True, strict: bool = False) -> None:
        self.shown, self.strict = shown, strict
        self.sections: list[Json] = []
        self._warnings: dict[tuple[str, str, str], None] = {}

    def section(self, heading: str, address: str = "") -> None:
        if self.shown:
            self.sections.append({"heading": heading, "address": address, "figures": [], "exhibits": []})

    def figure(self, symbol: str, label: str, term: Term, step: str = "", equation: str = "") -> Named:
        if not self.shown:
            return Named(symbol, term.value)
        leaves = list(term.leaves())
        addresses = list(dict.fromkeys(address for leaf in leaves for address in leaf.addresses))
        formula = term.written(lambda leaf: leaf.symbol)
        substituted = term.written(lambda leaf: bracketed(plain(leaf.value, leaf.digits)))
        worked = leaves and not isinstance(term, Named)
        self.sections[-1]["figures"].append(
            {
                "step": step,
                "equation": equation,
                "label": label,
                "symbol": symbol,
                "formula": formula if leaves and formula not in (symbol, "F_1") else "",
                "substituted": substituted if worked else "",
                "value": float(term.value),
                "inputs": addresses,
            }
        )
        return Named(symbol, float(term.value), addresses)

    def exhibit(self, exhibit: Json) -> None:
        if self.shown:
            self.sections[-1]["exhibits"].append(exhibit)

    def warn(self, code: str, address: str, message: str) -> None:
        self._warnings[code, address, message] = None

    @property
    def working(self) -> list[Json]:
        return [section for section in self.sections if section["figures"] or section["exhibits"]]

    @property
    def warnings(self) -> list[Json]:
        return [{"code": code, "address": address, "message": message} for code, address, message in self._warnings]
