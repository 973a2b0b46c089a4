"""The demo: an account for each role, the worked examples, and fictional sites at each stage of review."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.contrib.auth.hashers import check_password
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import salted_hmac

from assessments.errors import Refused
from assessments.examples import camp, escarpment
from assessments.examples.catalogue import EXAMPLES, EXAMPLES_SITE
from assessments.examples.sites import Site, cliff_track, sites
from assessments.models import Job
from riskportal.accounts.models import Organisation, Role, User

from . import account_trail, comments, demo_history, drafts, projects, remits, terrain, workflow

DOMAIN = "demo.example"
ORGANISATIONS = {
    Role.PRACTITIONER: "Demo Geotechnics",
    Role.REVIEWER: "Demo Parks Agency",
    Role.MANAGER: "Demo Parks Agency",
    Role.ADMINISTRATOR: "Demo Parks Agency",
}
DAYS_AGO = (6, 21, 75, 130, 290, 470, 2, 5, 9)  # that each of `sites()` was submitted
EARLIER_FIRM = "Demo Rock Engineering"  # which made the older assessments. Its account has no password.


@transaction.atomic
def load() -> dict[str, str]:
    """Fill an empty database, and return the accounts' passwords by email. Starting again adds nothing."""
    fresh = not User.objects.exists()
    if not fresh and not User.objects.filter(email__endswith=f"@{DOMAIN}").exists():
        raise Refused("This database holds real accounts. Point RISKPORTAL_DATA_DIR at another folder for the demo.")
    if fresh:
        with demo_history.days_ago(demo_history.BEGAN):
            for role, organisation in ORGANISATIONS.items():
                _account(role, role, organisation)
            earlier_firm = _account("earlier-practitioner", Role.PRACTITIONER, EARLIER_FIRM)
    elif not User.objects.filter(Q(role=Role.MANAGER) | Q(email=f"manager@{DOMAIN}")).exists():
        _account("manager", Role.MANAGER, ORGANISATIONS[Role.MANAGER])  # release 1.0.0's demo had none
    people = {role: each for role in ORGANISATIONS if (each := User.objects.filter(email=f"{role}@{DOMAIN}").first())}
    with ThreadPoolExecutor() as pool:  # hashing is slow by design, and lets other threads run
        passwords = dict(pool.map(_with_password, people.values()))
    User.objects.bulk_update(people.values(), ["password"])
    if fresh:
        for site, ago in zip(sites(), DAYS_AGO, strict=True):
            with demo_history.days_ago(ago):
                _take_through_review(site, people[Role.PRACTITIONER], people[Role.REVIEWER])
        for slug, example in EXAMPLES.items():
            drafts.create(people[Role.PRACTITIONER], EXAMPLES_SITE, example.document, example=slug, source=example.name)
        drafts.create(people[Role.PRACTITIONER], *cliff_track())
        drafts.create(people[Role.PRACTITIONER], camp.SITE, camp.document())
        terrain.start_example(projects.for_site(people[Role.PRACTITIONER], escarpment.SITE))
        demo_history.load(people[Role.MANAGER], people[Role.REVIEWER], earlier_firm, people[Role.PRACTITIONER])
        Job.objects.filter(
            kind=Job.Kind.MAIL
        ).delete()  # nobody is waiting for these, and they would bury the passwords
    return passwords


def _with_password(person: User) -> tuple[str, str]:
    """From this installation's secret key, so that it is the same at each start and stored nowhere in the clear."""
    password = salted_hmac("demo password", person.email).hexdigest()[:16]
    if not (person.has_usable_password() and check_password(password, person.password)):
        person.set_password(password)
    return person.email, password


def _account(name: str, role: Role, firm: str) -> User:
    organisation = Organisation.objects.get_or_create(name=firm)[0]
    called = f"Demo {name.replace('-', ' ').title()}"
    person = User(email=f"{name}@{DOMAIN}", name=called, role=role, organisation=organisation)
    person.set_unusable_password()
    person.save()
    account_trail.created(person)
    remits.give(None, person, remits.ALL if person.is_manager else ())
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
