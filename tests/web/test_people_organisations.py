from assessments.models import RegisterEntry, Revision
from assessments.services import account_integrity, conflicts, integrity
from riskportal.accounts.models import Organisation, User

from .accounts import trail
from .conftest import account, approve, submitted

REVIEWER = {"name": "Reviewer", "email": "reviewer@test.example", "role": "reviewer"}


def test_an_organisation_is_chosen_and_another_spelling_is_refused(administrator, owner):
    form = administrator.get("/people/invite/")
    assert form.tree.xpath("//select[@name='organisation']/option/text()") == ["None", "First Firm"]
    assert "looks like “First Firm”" in form.submit(REVIEWER | {"firm": "First Firm Pty. Ltd."}).errors[0]
    form.save(REVIEWER | {"organisation": owner.account.organisation_id})
    assert User.objects.get(name="Reviewer").organisation == Organisation.objects.get()


def test_adding_and_renaming(administrator, owner):
    page = administrator.get("/organisations/").save({"name": "Other"})
    assert "Name is taken" in page.submit({"name": " first  FIRM"}).errors[0]
    form = page.follow("Rename First Firm")
    assert "merge them" in form.submit({"name": "other"}).errors[0]
    assert "“Other Pty Ltd” looks like “Other”" in form.save({"name": "Other Pty Ltd"}).text
    assert "looks like" not in form.save({"name": "<i>Renamed</i>"}).text
    assert "<i>Renamed</i>" in owner.get("/").text and not list(account_integrity.faults())


def test_merging_moves_everything_and_leaves_the_record_intact(administrator):
    author, partner = account("author", "practitioner", "Firm B"), account("partner", "reviewer", "Firm B Pty Ltd")
    revision, kept = approve(partner, submitted(author)), partner.account.organisation
    frozen = list(Revision.objects.values())
    page = administrator.get(f"/organisations/{author.account.organisation_id}/merge/")
    assert page.submit({"into": author.account.organisation_id}).errors
    page = page.save({"into": kept.pk})
    assert "gave the other 1 current approval" in page.text and Organisation.objects.count() == 2
    assert f"Assessment {revision.assessment_id}, revision 1, by Partner" in page.text
    assert "now in one organisation" not in partner.get(revision.get_absolute_url()).text
    page.save(button="Merge them")
    assert "now in one organisation" in partner.get(revision.get_absolute_url()).text
    assert Organisation.objects.get() == RegisterEntry.objects.get().organisation == kept
    assert author.get(revision.get_absolute_url()).status == 200 and list(Revision.objects.values()) == frozen
    assert "Your organisation" in conflicts.of(partner.account, Revision.objects.get())
    assert "People moved: 1. Projects moved: 1." in trail("organisation_merged")[0].said["note"]
    assert not [*integrity.faults(), *account_integrity.faults()]
