"""Whose verdicts a new version of some criteria changes."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from assessments.engine import JsonObject
from assessments.engine.document.criteria import DEFAULT, Criteria
from assessments.engine.document.validation import parse
from assessments.engine.result import RISKS
from assessments.findings.extracts import extract
from assessments.findings.judging import SEVERITY, Badge, Figures, Standing, badge, standings
from assessments.models import RegisterEntry, Review, Revision
from assessments.models.assessments import UNDECIDED


class Site(NamedTuple):
    name: str
    park: str
    title: str
    waiting: bool  # a submission, not an approval
    figures: list[Figures]


class Move(NamedTuple):
    risk: str
    before: str
    after: str
    recalculated: bool  # on today's engine's figures, where they are worse than those stored

    @property
    def worsens(self) -> bool:
        return SEVERITY[self.after] > SEVERITY[self.before]

    @property
    def badges(self) -> tuple[Badge, Badge]:
        return badge(self.before), badge(self.after)


class Change(NamedTuple):
    site: Site
    moves: list[Move]

    @property
    def gravity(self) -> tuple[bool, int]:
        return max((move.worsens, SEVERITY[move.after]) for move in self.moves)


def between(current: JsonObject, proposed: JsonObject) -> list[Change]:
    """Those that get worse come first. The NPWS criteria judge every site; another set, those that used it."""
    sites = [*_approved(current["key"]), *_waiting(current["key"])]
    figures = [site.figures for site in sites]
    before, after = (standings(figures, parse(Criteria, definition)) for definition in (current, proposed))
    changes = [
        Change(site, moves)
        for site, old, new in zip(sites, before, after, strict=True)
        if old != new and (moves := list(_moves(old, new)))
    ]
    return sorted(changes, key=lambda change: change.gravity, reverse=True)


def tally(changes: list[Change]) -> str:
    """2 approved sites and 1 waiting submission."""
    waiting = sum(change.site.waiting for change in changes)
    counts = {"approved site": len(changes) - waiting, "waiting submission": waiting}
    return " and ".join(f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts.items() if count)


def _moves(old: Standing, new: Standing) -> Iterator[Move]:
    for risk in RISKS:
        before, after, today_before, today_after = (
            getattr(each, risk) for each in (old.stored, new.stored, old.recalculated, new.recalculated)
        )
        if before != after:
            yield Move(risk, before, after, recalculated=False)
        # Said even if it stays as it was, where the move above would otherwise read as good news.
        today = today_before or before, today_after or after
        if (today_before or today_after) and (before != after or today[0] != today[1]):
            yield Move(risk, *today, recalculated=True)


def _approved(key: str) -> Iterator[Site]:
    entries = RegisterEntry.objects.all() if key == DEFAULT else RegisterEntry.objects.filter(criteria_key=key)
    for name, park, title, figures in entries.order_by("-pll", "pk").values_list("site", "park", "title", "figures"):
        yield Site(name, park, title, False, list(map(Figures._make, figures)))


def _waiting(key: str) -> Iterator[Site]:
    reviews = Review.objects.filter(status__in=UNDECIDED).order_by("pk")
    for name, park, title, *revision in reviews.values_list("site", "park", "title", "revision", "revision__sha256"):
        used, figures = _submission(*revision)
        if key in (DEFAULT, used):
            yield Site(name, park, title, True, figures)


@lru_cache(maxsize=4096)  # the preview follows each keystroke, and a revision with this hash never changes
def _submission(pk: int, sha256: str) -> tuple[str, list[Figures]]:
    frozen = Revision.objects.get(pk=pk, sha256=sha256).frozen
    return frozen["result"]["criteria"]["key"], extract(frozen).figures
