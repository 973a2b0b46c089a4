"""The calculation sheet: every figure with its equation, and the warnings raised on the way."""

from collections import Counter

from assessments.engine.result import Caution, JsonObject, Section

from .notation import plain
from .terms import Named, Term, bracketed


class Sheet:
    """Collects the working. A sheet that is not `shown` only does the arithmetic, as sampling needs.

    On an `exact` sheet a method does not round its constants as its source does, to see whether a verdict hangs on it.
    """

    def __init__(self, *, shown: bool = True, exact: bool = False) -> None:
        self.shown, self.exact = shown, exact
        self.sections: list[Section] = []
        # While an option is worked: what its figures are about, and the prime that tells them from today's.
        self.prefix = self.prime = ""
        self._warnings: dict[tuple[str, str, str], Caution] = {}
        self._numbers: Counter[str] = Counter()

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
        figure = Named(symbol + self.prime, float(term.value), addresses)
        figure.line = {
            "step": step,
            "equation": equation,
            "label": self.prefix + label,
            "symbol": figure.symbol,
            "formula": formula if leaves and formula != symbol else "",
            "substituted": substituted if worked else "",
            "value": figure.value,
            "inputs": addresses,
        }
        self.sections[-1]["figures"].append(figure.line)
        return figure

    def number(self, figure: Named) -> Named:
        """The figure under a number that no other of its symbol has, for later sections to refer to it by."""
        if not figure.line:
            return figure
        if "numbered" not in figure.line:
            self._numbers[figure.symbol] += 1
            figure.line["numbered"] = f"{figure.symbol}_{self._numbers[figure.symbol]}"
        return Named(figure.line["numbered"], figure.value)

    def exhibit(self, exhibit: JsonObject) -> None:
        if self.shown and not self.prime:
            self.sections[-1]["exhibits"].append(exhibit)

    def warn(self, code: str, address: str, message: str, *, once_for: str = "") -> None:
        """A note about a method is given `once_for` an element, however many of its hazards raise it."""
        key = (code, once_for, "") if once_for else (code, address, message)
        self._warnings.setdefault(key, {"code": code, "address": address, "message": message})

    @property
    def working(self) -> list[Section]:
        return [section for section in self.sections if section["figures"] or section["exhibits"]]

    @property
    def warnings(self) -> list[Caution]:
        return list(self._warnings.values())
