"""Sites belong to the agency: finding, merging, parting and sharing them."""

import pytest

from assessments.models import Park, RegisterEntry, Site
from assessments.services import comments, drafts, integrity, organisations, projects, shares, site_records, workflow
from tests.support.documents import example

from .conftest import approve, draft, manager_of, site_of, start, submitted, today

HERE = {"latitude": -33.7, "longitude": 150.3}


def test_two_spellings_are_one_site_whose_works_are_bought_once(owner, outsider, reviewer, manager):
    first = approve(
        reviewer, submitted(owner, example("guideline-5"), park="Blue Mountains National Park", name="Cliff Track")
    )
    approve(reviewer, submitted(outsider, example("guideline-1"), park="Blue Mtns NP", name="cliff tk"))
    assert (Park.objects.count(), Site.objects.count()) == (1, 1)
    text = manager.get("/register/spending/?budget=9000000").text
    assert "1 site, 1 with" in text and "0.00822 a year" in text and "Not counted: 1 further approval" in text
    assert "buys 1 option," in text and "has two unacceptable approvals" in text
    assert "0.00448 a year" in owner.get("/register/").text and "Not counted" not in owner.get("/register/").text
    assert "More than one approval in force 1" in manager.get("/").text
    assert first.frozen["document"]["site"]["park"] == "Blue Mountains National Park"


def test_namesakes_far_apart_are_two_sites(owner, outsider):
    submitted(owner, name="Lookout", **HERE)
    submitted(outsider, name="Lookout", latitude=-33.9, longitude=150.3)
    assert Site.objects.count() == 2
    project = projects.save(owner.account, {"park": "Park", "name": "Lookout"})
    assert project.agency_site
    assert not projects.save(
        owner.account, project.as_site() | {"latitude": -35, "longitude": 150}, project
    ).agency_site


def test_the_register_has_the_sites_position_as_it_is_given_and_cleared(owner, outsider, reviewer, manager):
    site = site_of(approve(reviewer, submitted(owner)))
    submitted(outsider, **HERE)
    assert RegisterEntry.objects.get().latitude == -33.7 and not list(integrity.faults())
    manager.get(f"/sites/{site.pk}/edit/").save({"latitude": "", "longitude": ""})
    assert RegisterEntry.objects.get().latitude is None and not list(integrity.faults())


def test_a_draft_makes_no_site_so_nobody_learns_of_it(owner, outsider, manager):
    start(owner, name="Secret Falls")
    assert not Site.objects.exists() and "Secret" not in manager.get("/sites/?kind=unrated").text
    assert (
        "Secret" not in outsider.post("/projects/suggest/", {"park": "Park", "name": "Secret Falls"}).content.decode()
    )


def test_starting_suggests_sites_by_name_and_by_distance(owner, outsider):
    site = site_of(submitted(owner, park="Blue Mountains NP", name="Wentworth Falls Track", **HERE))

    def suggested(**typed):
        return "Wentworth Falls Track" in outsider.post("/projects/suggest/", typed).content.decode()

    assert suggested(park="Blue Mountians", name="Wentworth Fals Trak") and suggested(park="Blue", name="Wentworth")
    assert suggested(name="Other", latitude="-33.702", longitude="150.301")
    assert not suggested(park="Blue Mountains", name="Grand Canyon", latitude="-33.71", longitude="150.3")
    project = start(outsider, park="Blue Mountains", name="Wentworth Falls").project
    assert site.identifier in outsider.get(project.get_absolute_url()).save(button="Use this site").text
    assert site_of(workflow.submit(outsider.account, project.assessments.get())) == site
    assert not list(integrity.faults())


def test_merging_keeps_everything_and_the_stricter_status_and_can_be_parted(owner, outsider, reviewer, manager):
    kept = site_of(approve(reviewer, submitted(owner, name="Falls Track", **HERE)))
    other = approve(reviewer, submitted(outsider, example("guideline-5"), name="Waterfall Walk", **HERE))
    merged, content = site_of(other), other.content
    site_records.decide(manager.account, merged, "closed", "avoid", "Loose block")
    site_records.save_action(manager.account, merged, {"what": "Scale it", "owner": "Ranger", "due": today()})
    shares.share(manager.account, merged, outsider.account.organisation)
    shown = manager.get(f"/sites/{kept.pk}/merge/").follow("Merge it in: Waterfall Walk").save()
    assert "Falls Track Closed" in shown.text and "Scale it" in shown.text and "2 approvals are in force" in shown.text
    assert manager.get(merged.get_absolute_url()).url == kept.get_absolute_url()
    assert "Falls Track" in manager.get(f"/register/?q={merged.identifier}").text
    assert outsider.get(kept.entries.get(organisation=owner.account.organisation).get_absolute_url()).status == 404
    assert start(owner, name="waterfall walk").project.agency_site == kept
    other.refresh_from_db()
    assert other.content == content and not list(integrity.faults())
    site_records.note_event(manager.account, kept, today(), "debris_flow")
    answers = {"project": other.assessment.project_id, "name": "Upper Falls", "events": "there"}
    parted = shown.follow("part the site in two").save(answers)
    assert "Debris flow: 1 event of a kind that was not assessed" in parted.text
    assert "Upper Falls Closed" in parted.text and "2 sites" in manager.get("/register/").text
    assert not list(integrity.faults())


def test_parks_merge_and_rename_with_their_sites_and_managers(owner, outsider, reviewer, manager):
    approve(reviewer, submitted(owner, park="Kosciuszko"))
    approve(reviewer, submitted(outsider, park="Kosciusko"))
    local = manager_of("Kosciusko", name="local")
    kept, merged = (Park.objects.get(name=name) for name in ("Kosciuszko", "Kosciusko"))
    assert "1 site," in local.get("/register/").text
    assert "two sites called Site" in manager.get(f"/parks/{merged.pk}/").save({"into": kept.pk}).text
    manager.get(f"/parks/{kept.pk}/").save({"name": "Snowy Park"})
    assert set(RegisterEntry.objects.values_list("park", flat=True)) == {"Snowy Park"}
    assert "2 sites," in local.get("/register/?park=Kosciusko").text and not list(integrity.faults())


@pytest.fixture
def handed_on(owner, outsider, reviewer, manager):
    document = example("guideline-1") | {"job": {"number": "J-77"}}
    revision = submitted(owner, document)
    comments.start(reviewer.account, revision, "results", "A private doubt")
    approve(reviewer, revision)
    assert outsider.get(revision.get_absolute_url()).status == 404
    manager.get(f"/sites/{site_of(revision).pk}/share/").save({"firm": outsider.account.organisation_id})
    return revision


def test_the_next_firm_starts_from_what_is_shared_and_replaces_it(handed_on, outsider, reviewer, manager):
    started = outsider.get("/").save(button="Open a project").save(button="Start from it")
    assessment = outsider.account.organisation.projects.get().assessments.get()
    data = draft(assessment).data
    assert data["hazards"] == handed_on.frozen["document"]["hazards"] and not data.keys() & {"job", "conclusions"}
    assert "approved on" in started.follow("Results").text
    with drafts.editing(outsider.account, assessment) as data:
        data |= {"conclusions": "Ours", "recommendations": "Ours", "certainty": "low"}
    revision = workflow.submit(outsider.account, assessment)
    reviewer.get(revision.get_absolute_url()).save({"decision": "approve"}, "Record")
    assert RegisterEntry.objects.get().assessment == assessment and not list(integrity.faults())


def test_nothing_else_crosses_and_sharing_can_end(handed_on, owner, outsider, manager):
    with drafts.editing(owner.account, handed_on.assessment) as data:
        data["title"] = "A later draft"
    later = workflow.submit(owner.account, handed_on.assessment)
    for reader in (outsider, manager):
        shown = reader.get(handed_on.get_absolute_url())
        assert shown.status == 200 and reader.get(later.get_absolute_url()).status == 404
        assert not any(words in shown.text for words in ("private doubt", "later", "History", "current draft"))
    assert "No sites" in outsider.get("/register/").text
    manager.get(site_of(handed_on).get_absolute_url()).save(button="Stop")
    assert outsider.get(handed_on.get_absolute_url()).status == 404 and not list(integrity.faults())


def test_a_share_follows_a_merger_of_firms(handed_on, outsider, administrator):
    kept = organisations.add(administrator.account, "Third Firm")
    organisations.merge(administrator.account, outsider.account.organisation, kept)
    assert outsider.get(handed_on.get_absolute_url()).status == 200 and not list(integrity.faults())


def test_an_administrator_gives_a_manager_some_parks_or_all(owner, reviewer, administrator):
    approve(reviewer, submitted(owner, park="North"))
    approve(reviewer, submitted(owner, park="South"))
    person = manager_of("North")
    form = administrator.get(f"/people/{person.account.pk}/")
    assert "either all parks" in form.submit({"parks": None}).errors[0]
    assert "South" not in person.get("/register/").text
    form.save({"parks": None, "all_parks": "on"})
    assert "2 sites" in person.get("/register/").text
    form.save({"role": "reviewer"})
    assert not person.account.remits.exists() and not list(integrity.faults())
