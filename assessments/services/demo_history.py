"""The demo's past. It goes through the usual services with the clock put back, so that its audit trail holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, timedelta
from unittest import mock

from django.utils import timezone

from assessments.engine import JsonObject
from assessments.examples import stock as made_up
from assessments.exchange.site_list import Listed
from assessments.models import Job, Revision, Site
from riskportal.accounts.models import User

from . import approvals, drafts, projects, shares, site_details, site_imports, site_records, sites, workflow

BEGAN = 1400  # days ago


@contextmanager
def days_ago(days: int) -> Iterator[None]:
    """Only while the demo loads, before the server has any other thread."""
    now = timezone.now
    # By the local calendar: across a change of daylight saving, 24 hours a day can land on the day before.
    with mock.patch.object(timezone, "now", lambda: (timezone.localtime(now()) - timedelta(days)).astimezone(UTC)):
        yield


def _in(days: int) -> date:
    return timezone.localdate() + timedelta(days=days)


@dataclass
class _Story:
    told: made_up.Assessed
    site: Site
    manager: User
    practitioner: User
    reviewer: User
    revision: Revision | None = None

    def approved(self, factor: float, reassess_in: int) -> None:
        document = self.told.document(factor, with_options=not self.revision)
        draft = drafts.create(self.practitioner, projects.at(self.practitioner, self.site), document)
        self.revision = workflow.submit(self.practitioner, draft)
        earlier = [each.pk for each in approvals.others_at_the_site(self.revision)]
        workflow.approve(self.reviewer, self.revision, _in(reassess_in), replaces=earlier)
        # Its report is signed when someone asks for it, so that a new demo is not busy for a minute.
        Job.objects.filter(revision=self.revision).delete()

    def decided(self, status: str, course: str, reasons: str) -> None:
        site_records.decide(self.manager, self.site, status, course, reasons)

    def action(self, what: str, due_in: int) -> None:
        site_records.save_action(self.manager, self.site, {"what": what, "owner": self.site.owner, "due": _in(due_in)})

    def built(self, option: str) -> None:
        assert self.revision
        site_records.mark_built(self.manager, self.site, self.revision, option, _in(0))
        for action in self.site.actions.filter(what=self.revision.frozen["result"]["options"][option]["name"]):
            site_records.save_action(self.manager, self.site, {"done": _in(0)}, action)

    def inspected(self, findings: str) -> None:
        site_records.inspect(self.manager, self.site, _in(0), findings, _in(365))

    def event(self, kind: str, volume_m3: float, note: str) -> None:
        site_records.note_event(self.manager, self.site, _in(0), kind, note, volume_m3)


def _listed() -> Iterator[Listed]:
    old = ("legacy_verdict", "legacy_individual_risk", "legacy_pll", "legacy_year")
    rows: list[tuple[str, str, JsonObject]] = [(each.name, each.park, {}) for each in made_up.ASSESSED]
    rows += [
        (name, park, dict(zip(old, rest, strict=True)) | {"legacy_source": "Demo Surveys"})
        for name, park, *rest in made_up.LEGACY
    ]
    rows += [
        (name, park, dict(zip(("class", "facility_group", "reach"), rest, strict=True)))
        for name, park, *rest in made_up.SCREENED
    ]
    for number, (name, park, figures) in enumerate(rows):
        given = {"site": name, "park": park, "owner": made_up.OWNERS[park], **made_up.position(park, number), **figures}
        yield Listed(f"row {number}", {name: value for name, value in given.items() if value is not None})


def load(manager: User, reviewer: User, earlier_firm: User, next_firm: User) -> None:
    for site in sites.standing():
        site_details.save(manager, {"owner": made_up.OWNERS[site.park.name]}, site)
    with days_ago(BEGAN):
        site_imports.bring_in(manager, list(_listed()), "a made-up list", {})
    for told in made_up.ASSESSED:
        story = _Story(told, Site.objects.get(name=told.name), manager, earlier_firm, reviewer)
        for ago, step, *given in told.steps:
            with days_ago(ago):
                getattr(story, step)(*given)
    assert next_firm.organisation
    shares.share(manager, Site.objects.get(name=made_up.SHARED), next_firm.organisation)
