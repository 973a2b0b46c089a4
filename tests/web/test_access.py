"""Every route, as every kind of person. A route that is not in RULES fails the test."""

import copy
import itertools
import re

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from assessments.examples.sites import WORKSHEET
from assessments.models import AuditEntry, Report, Revision, TerrainRun
from assessments.services import comments, drafts, letterheads, photographs, reports, shares, site_records, workflow
from assessments.services import people as accounts
from tests.support.documents import example
from tests.support.pages import InProcess

from .conftest import approve, manager_of, site_of, start, submitted, today, work
from .studies import PARTS, studied, used
from .test_firm_letterhead import logo
from .test_photographs import picture

PEOPLE = ("stranger", "outsider", "colleague", "owner", "reviewer", "administrator", "manager", "neighbour")
YES, SIGN_IN, HIDDEN, FORBIDDEN = "allowed", "sign in", 404, 403
# The neighbour manages another park.
PUBLIC = (YES,) * 8
SIGNED_IN = (SIGN_IN, *PUBLIC[1:])
PRACTITIONERS = (SIGN_IN, YES, YES, YES, FORBIDDEN, FORBIDDEN, FORBIDDEN, FORBIDDEN)
ASSESSORS = (SIGN_IN, YES, YES, YES, YES, FORBIDDEN, YES, YES)
REVIEWERS = (SIGN_IN, FORBIDDEN, FORBIDDEN, FORBIDDEN, YES, FORBIDDEN, FORBIDDEN, FORBIDDEN)
ADMINISTRATORS = (SIGN_IN, FORBIDDEN, FORBIDDEN, FORBIDDEN, FORBIDDEN, YES, FORBIDDEN, FORBIDDEN)
THE_FIRM = (SIGN_IN, HIDDEN, YES, YES, HIDDEN, HIDDEN, HIDDEN, HIDDEN)
FIRM_AND_REVIEWERS = (SIGN_IN, HIDDEN, YES, YES, YES, HIDDEN, HIDDEN, HIDDEN)
FIRM_ACTS = (SIGN_IN, HIDDEN, YES, YES, FORBIDDEN, HIDDEN, HIDDEN, HIDDEN)
REVIEWER_ACTS = (SIGN_IN, HIDDEN, FORBIDDEN, FORBIDDEN, YES, HIDDEN, HIDDEN, HIDDEN)
ONESELF = (SIGN_IN, HIDDEN, HIDDEN, YES, HIDDEN, HIDDEN, HIDDEN, HIDDEN)
_NO_FIRM = (SIGN_IN, FORBIDDEN, FORBIDDEN, FORBIDDEN)
THE_AGENCY = (*_NO_FIRM, YES, FORBIDDEN, YES, YES)
AT_THE_SITE = (*_NO_FIRM, YES, FORBIDDEN, YES, HIDDEN)
MANAGERS = (*_NO_FIRM, FORBIDDEN, FORBIDDEN, YES, YES)
ITS_MANAGERS = (*_NO_FIRM, FORBIDDEN, FORBIDDEN, YES, HIDDEN)
OF_ALL_PARKS = (*_NO_FIRM, FORBIDDEN, FORBIDDEN, YES, FORBIDDEN)
NOBODY = (HIDDEN,) * 8

_NAMES = {
    PUBLIC: "sign-in forgotten-password set-password verify schema health ready",
    SIGNED_IN: """home sign-out change-password profile tokens examples table-template criteria manual manual-page
        enter-code add-authenticator second-factor kept-form answer-email dismiss-notices prose-preview
        api:openapi-json api:openapi-view api:calculate_document api:list_assessments api:list_revisions""",
    PRACTITIONERS: """letterhead new-project project-place start import api:create_assessment suggest-sites
        project-at-site""",
    ASSESSORS: """register register-summary register-spending register-plan register-map register-map-entries
        register-export api:read_register""",
    THE_AGENCY: "attention sites export-sites annual-report api:list_sites api:list_actions",
    AT_THE_SITE: "site history-of-site site-events site-file api:read_site",
    MANAGERS: "new-site import-sites",
    ITS_MANAGERS: """decide inspect event built attach withdraw-record new-action action edit-site share-site merge-site
        part-site""",
    OF_ALL_PARKS: "parks park",
    REVIEWERS: "queue",
    ADMINISTRATORS: """people invite person password-link issue-criteria site-history operations operations-retry
        operations-cancel reset-second-factor revoke-their-token
        organisations rename-organisation merge-organisation""",
    THE_FIRM: """project edit-project remove-project worksheet add-worksheet-row worksheet-row remove-worksheet-row
        assessment edit duplicate remove evidence derive make-hazard import-into project-history
        grid hazard-grid element-grid sections
        photographs change-photograph arrange-photographs hazard-photographs results
        options measure add-measure edit-change remove-change check document workbook draft-report copy discard
        api:read_assessment api:read_result api:submit api:request_draft_report
        draft-word restore put-back edit-copy api:export_workbook api:import_workbook
        terrain terrain-grid run-terrain terrain-study terrain-file add-to-terrain terrain-part remove-from-terrain
        use-terrain job-details firm-comments sign-check withdraw-check""",
    FIRM_AND_REVIEWERS: """photograph history export-history compare revision-report revision-document revision-record
        revision-workbook reply job retry cancel report api:read_revision api:request_revision_report api:read_job
        api:retry_job api:cancel_job api:report history-entry revision-word revision-logo used-study used-map""",
    FIRM_ACTS: "withdraw start-from",
    REVIEWER_ACTS: "assign comment revoke supersede",
    ONESELF: "revoke-token",
    NOBODY: "first-administrator provider-sign-in provider-callback",  # there is one already, and no provider
    (SIGN_IN, *NOBODY[1:]): "api:api-root",
}
RULES = {name: {"GET": rule, "POST": rule} for rule, names in _NAMES.items() for name in names.split()}
RULES["example"] = {"GET": SIGNED_IN, "POST": PRACTITIONERS}
RULES["logo"] = dict.fromkeys(("GET", "POST"), (SIGN_IN, HIDDEN, *PRACTITIONERS[2:]))  # of one's own firm
RULES["screening"] = {"GET": (*_NO_FIRM, YES, YES, YES, YES), "POST": ADMINISTRATORS}
RULES["revision"] = {"GET": FIRM_AND_REVIEWERS, "POST": REVIEWER_ACTS}
METHODS = {"api:list_assessments": ["GET"], "api:create_assessment": ["POST"]}  # they share a path


def routes(resolver=None, prefix="", parameters=()):
    for pattern in (resolver or get_resolver()).url_patterns:
        named = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern, f"{pattern.namespace}:" if pattern.namespace else prefix, named)
        else:
            yield f"{prefix}{pattern.name}", named


def test_every_route_has_a_stated_rule():
    assert {name for name, _ in routes()} == set(RULES)


def _complete(draft):
    draft["independent_hazards"] = True
    draft["elements"][0]["exposures"][-1] |= {"vulnerability": 0.1, "basis": "Judged."}
    draft["conclusions"] = "Written again."


@pytest.fixture
def world(owner, colleague, outsider, reviewer, administrator, manager, plain_reports):
    assessment = start(owner, example("guideline-2") | {"worksheet": WORKSHEET})
    photographs.add(owner.account, assessment, picture(), "Photograph")
    studied(owner, rockfall=[PARTS["rockfall"][0] | {"rocks": 100}])
    used(owner, assessment=assessment, **{"elements-track": "-", "elements-hut": "lookout"})
    drafts.change(owner.account, assessment, _complete)
    run = TerrainRun.objects.get()
    letterheads.save(owner.account, "", "", logo())
    revision = workflow.submit(owner.account, assessment)
    job = reports.request_for_revision(owner.account, revision)
    work()
    report = Report.objects.get()
    earlier = approve(reviewer, submitted(colleague, example("guideline-2")))
    site, sha256 = site_of(earlier), assessment.photographs.get().sha256
    site_records.inspect(manager.account, site, today(), "Sound", None, [sha256])
    action = site_records.save_action(manager.account, site, {"what": "Scale", "owner": "Ranger", "due": today()})
    visitors = InProcess(), outsider, colleague, owner, reviewer, administrator, manager, manager_of("Far", name="far")
    people = dict(zip(PEOPLE, visitors, strict=True))
    tokens = {name: accounts.create_token(person.account, "test") for name, person in people.items() if person.account}
    values = {
        "project_id": assessment.project_id,
        "assessment_id": assessment.pk,
        "number": 1,
        "job_id": job.pk,
        "report_id": report.pk,
        "site_id": site.pk,
        "park_id": site.park_id,
        "record_id": site.records.get().pk,
        "action_id": action.pk,
        "approved_id": earlier.assessment_id,
        "thread_id": comments.start(reviewer.account, revision, "results", "?").pk,
        "sha256": assessment.photographs.get().sha256,
        "person_id": owner.account.pk,
        "organisation_id": owner.account.organisation_id,
        "token_id": owner.account.tokens.get().pk,
        "study": run.sha256,
        "stored": run.record["files"]["slope.tif"][:64],
        "image": run.record["files"]["rockfall-blocks-map.jpg"][:64],
        "name": "slope.tif",
        "address": "hazards.ledge",
        "slug": "about",
        "key": "cliff",
        "kind": "remove",
        "form": "record",
        "method": "static",
        "extension": "csv",
        "uidb64": "MA",
        "token": default_token_generator.make_token(owner.account),
    }
    return people, tokens, values


SPECIAL = {
    "evidence derive": {"address": "hazards.ledge.annual_probability"},
    "add-measure edit-change remove-change": {"key": "cap"},
    "hazard-photographs": {"key": "ledge"},
    "element-grid": {"key": "lookout"},
    "add-to-terrain terrain-part remove-from-terrain use-terrain": {"kind": "rockfall", "key": "blocks"},
    "example": {"slug": "guideline-4"},
    "manual-page": {"slug": "methods"},
    "issue-criteria": {"key": "npws"},
}


def test_every_route_keeps_its_rule(world):
    people, tokens, values = world
    wrong = []
    for name, parameters in routes():
        given = values | next((special for names, special in SPECIAL.items() if name in names.split()), {})
        given |= {"assessment_id": values["approved_id"], "key": "cap"} if name == "built" else {}
        url = reverse(name, kwargs={parameter: given[parameter] for parameter in parameters})
        tried = 0
        for method in METHODS.get(name, ("GET", "POST")):
            outcomes = [attempt(people[who], tokens.get(who), method, url) for who in PEOPLE]
            if 405 not in outcomes:
                tried += 1
                wrong += [(name, method, outcomes)] if tuple(outcomes) != RULES[name][method] else []
        assert tried, name
    assert not wrong


# Of an approved revision, what its site's manager and a firm that it is shared with can reach. Nothing else opens.
HANDED_ON = """revision photograph revision-logo revision-report revision-word revision-document revision-record
    revision-workbook job retry cancel report api:read_revision api:request_revision_report api:read_job api:retry_job
    api:cancel_job api:report used-study used-map"""


def test_approval_and_sharing_open_the_approved_work_and_no_more(world):
    people, tokens, values = world
    revision = approve(people["reviewer"], Revision.objects.get(assessment=values["assessment_id"]))
    shares.share(people["manager"].account, site_of(revision), people["outsider"].account.organisation)
    opened = {who: set() for who in ("manager", "outsider", "neighbour")}
    for name, parameters in routes():
        if any(rule[1] == rule[6] == HIDDEN for rule in RULES[name].values()):
            given = values | next((special for names, special in SPECIAL.items() if name in names.split()), {})
            url = reverse(name, kwargs={parameter: given[parameter] for parameter in parameters})
            for who, method in itertools.product(opened, ("GET", "POST")):
                if attempt(people[who], tokens[who], method, url) == YES:
                    opened[who].add(name)
    readable = set(HANDED_ON.split())
    assert opened == {"manager": readable, "outsider": readable | {"start-from"}, "neighbour": set()}


def attempt(person, token, method, url):
    """Rolled back, so that one person's try cannot change the next one's."""
    client, by_token = Client(), re.match(r"/api/v1/(?!docs|openapi|$)", url)
    client.cookies = copy.deepcopy(person.client.cookies)
    with transaction.atomic():
        recorded = AuditEntry.objects.count()
        body = {"data": '{"declaration": true}', "content_type": "application/json"} if by_token else {}
        response = client.generic(
            method, f"{url}?on=results", **body, headers={"Authorization": f"Bearer {token}"} if by_token else {}
        )
        response.getvalue()
        assert response.status_code < 400 or AuditEntry.objects.count() == recorded
        transaction.set_rollback(True)
    if response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?next"):
        return SIGN_IN
    return response.status_code if response.status_code in (403, 404, 405) else YES


def test_a_reviewer_sees_nothing_of_a_draft(owner, reviewer, plain_reports):
    assessment = start(owner)
    photographs.add(owner.account, assessment, picture(), "Photograph")
    job = reports.request_draft(owner.account, assessment)
    work()
    hidden = [f"/jobs/{job.pk}/", f"/reports/{job.report.pk}.pdf"]
    photograph = f"/assessments/{assessment.pk}/photographs/{assessment.photographs.get().sha256}.jpg"
    assert {reviewer.get(url).status for url in (*hidden, photograph, f"/assessments/{assessment.pk}/history/")} == {
        404
    }
    workflow.submit(owner.account, assessment)
    assert {reviewer.get(url).status for url in hidden} == {404}


def test_pages_have_a_policy_without_inline_scripts(owner):
    response = owner.client.get(f"/assessments/{start(owner).pk}/results/")
    policy = dict(directive.split(" ", 1) for directive in response["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'" and "script-src" not in policy
    assert not re.search(r"<script(?![^>]*(src=|application/json))| on\w+=", response.content.decode())
    assert "no-store" in response["Cache-Control"]
