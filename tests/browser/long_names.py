"""A portal in which everything has the longest name allowed, with no place to break it."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from assessments.examples.sites import WORKSHEET
from assessments.models import Site
from assessments.services import account_trail, comments, drafts, remits, shares, site_details, site_records, workflow
from riskportal.accounts.models import Organisation, User
from tests.support.documents import example, fault, sectioned
from tests.support.gorge import larger_gorge

NAMED = {"name", "title", "section", "measure", "cause", "description", "basis", "conclusions", "recommendations"}


def long(name):
    return "".join(name.split()).ljust(200, "W")[:200]


def lengthened(part):
    if isinstance(part, dict):
        return {key: long(v) if key in NAMED and isinstance(v, str) else lengthened(v) for key, v in part.items()}
    return [lengthened(each) for each in part] if isinstance(part, list) else part


def account(who, role, password, named=long):
    firm = Organisation.objects.create(name=named(who))
    user = User(email=f"{who}@demo.example", name=named(who), role=role, organisation=firm)
    user.set_password(password)
    user.save()
    account_trail.created(user)
    return user


def fill(password):
    engineer, reviewer, _ = (account(role, role, password) for role in ("practitioner", "reviewer", "administrator"))
    site = {name: long(name) for name in ("park", "name", "location", "client_reference")}
    site |= {"latitude": -33.7, "longitude": 150.3}
    # Assessment 1 is approved, and 2 is in review with a comment. 3 and 4 are the cliff track, and 5 a gorge.
    office = lengthened(example("guideline-3") | {"worksheet": WORKSHEET})
    approved = workflow.submit(engineer, drafts.create(engineer, site, office))
    workflow.approve(reviewer, approved, timezone.localdate() + timedelta(days=365), long("note"))
    waiting = workflow.submit(engineer, drafts.create(engineer, site, lengthened(sectioned())))
    comments.start(reviewer, waiting, "hazards.s1-1.annual_probability", long("comment"))
    ordinary = account("ordinary", "practitioner", password, str.capitalize)
    for document in (fault("cliff-track"), sectioned(), larger_gorge()):
        workflow.submit(ordinary, drafts.create(ordinary, {"park": "Park", "name": "Cliff"}, document))
    drafts.create(ordinary, {"park": "Park", "name": "Cliff"}, fault("cliff-track"))  # 6, a draft
    manager, place = account("manager", "manager", password), Site.objects.get(pk=1)
    with transaction.atomic():
        remits.give(None, manager, remits.ALL)
    site_details.save(manager, {"owner": long("owner"), "reference": long("reference")}, place)
    site_details.save(
        manager,
        {"park": long("park"), "name": long("old"), "legacy_verdict": "unacceptable", "legacy_source": long("source")},
    )
    site_records.save_action(manager, place, {"what": long("what"), "owner": long("owner"), "due": date(2020, 1, 1)})
    site_records.mark_built(manager, place, approved, "both", timezone.localdate(), long("note"))
    shares.share(manager, place, engineer.organisation)
