"""The demo: an account for each role, the worked examples, and fictional sites at each stage of review."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from assessments.errors import Refused
from assessments.examples.catalogue import EXAMPLES, EXAMPLES_SITE
from assessments.examples.sites import Site, cliff_track, sites
from assessments.models import Job
from riskportal.accounts.models import Organisation, Role, User

from . import account_trail, comments, drafts, workflow

DOMAIN = "demo.example"
ORGANISATIONS = {
    Role.PRACTITIONER: "Demo Geotechnics",
    Role.REVIEWER: "Demo Parks Agency",
    Role.ADMINISTRATOR: "Demo Parks Agency",
}


@transaction.atomic
def load() -> dict[str, str]:
    """Fill an empty database, and return the accounts' passwords by email. Starting again adds nothing."""
    fresh = not User.objects.exists()
    if not fresh and not User.objects.filter(email__endswith=f"@{DOMAIN}").exists():
        raise Refused("This database holds real accounts. Point RISKPORTAL_DATA_DIR at another folder for the demo.")
    people, passwords = {}, {}
    for role in ORGANISATIONS:
        found = User.objects.filter(email=f"{role}@{DOMAIN}").first()
        if not (person := _account(role) if fresh else found):
            continue  # its address was changed
        people[role] = person
        # From this installation's secret key, so that it is the same at each start and stored nowhere in the clear.
        password = passwords[person.email] = salted_hmac("demo password", person.email).hexdigest()[:16]
        if not person.password or not person.check_password(password):
            person.set_password(password)
            person.save()
    if fresh:
        for site in sites():
            _take_through_review(site, people[Role.PRACTITIONER], people[Role.REVIEWER])
        for slug, example in EXAMPLES.items():
            drafts.create(people[Role.PRACTITIONER], EXAMPLES_SITE, example.document, example=slug, source=example.name)
        drafts.create(people[Role.PRACTITIONER], *cliff_track())
        Job.objects.filter(
            kind=Job.Kind.MAIL
        ).delete()  # nobody is waiting for these, and they would bury the passwords
    return passwords


def _account(role: Role) -> User:
    organisation = Organisation.objects.get_or_create(name=ORGANISATIONS[role])[0]
    person = User.objects.create(
        email=f"{role}@{DOMAIN}", name=f"Demo {role.label}", role=role, organisation=organisation
    )
    account_trail.created(person)
    return person


def _take_through_review(site: Site, practitioner: User, reviewer: User) -> None:
    revision = workflow.submit(practitioner, drafts.create(practitioner, site.particulars, site.document))
    if site.outcome != "submitted":
        workflow.assign(reviewer, revision, reviewer)
    if site.outcome == "changes_requested":
        comments.start(
            reviewer,
            revision,
            "elements.track.exposures.fill.presence_factor",
            "Is there a count of walkers in storms to support 0.2?",
        )
        workflow.request_changes(reviewer, revision, "Support the reduction factor, or use 1.")
    elif site.outcome == "approved":
        workflow.approve(reviewer, revision, timezone.localdate() + timedelta(days=730))
