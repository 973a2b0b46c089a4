"""Captions, order and hazards of photographs, and what becomes of them as the assessment changes."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import DocumentError
from assessments.engine.calculation import check
from assessments.services import audit, photographs, workflow
from tests.support.documents import example

from .conftest import draft, edit, start
from .test_history_restore import history, remove
from .test_photographs import gallery, held, picture, upload


@pytest.fixture
def assessment(owner):
    """With the photographs A, B and C."""
    assessment = start(owner, example("guideline-2"))
    for side, caption in enumerate("ABC", 1):
        photographs.add(owner.account, assessment, picture((side, side)), caption)
    return assessment


def key(assessment, caption):
    return next(photo["key"] for photo in held(assessment) if photo["caption"] == caption)


def order(page):
    return "".join(box.text or "" for box in page.tree.xpath("//main//textarea"))


def press(user, assessment, button, caption, answers=None):
    page, named = gallery(user, assessment), key(assessment, caption)
    assert page.tree.xpath("//button[@name=$button][@value=$key]", button=button, key=named)
    values, action, _ = page.form("Save changes")
    return user.post(action, values | (answers or {}) | {button: named})


def attach(user, assessment, caption, hazard="ledge"):
    return gallery(user, assessment).save({f"{key(assessment, caption)}.hazard": hazard}, "Save changes")


def shows(assessment):
    return {photo["caption"]: photo["hazard"] for photo in held(assessment) if "hazard" in photo}


def latest(assessment):
    return audit.head(audit.chain_of(assessment))["sequence"]


def test_captions_are_saved_together_and_leave_a_colleagues_alone(owner, colleague, assessment):
    a, b, c = (f"{key(assessment, each)}.caption" for each in "ABC")
    page = gallery(owner, assessment)
    gallery(colleague, assessment).save({b: "Theirs"}, "Save changes")
    page = page.save({a: "<b>The toe</b>\r\nin rain", c: ""}, "Save changes")
    assert [photo["caption"] for photo in held(assessment)] == ["<b>The toe</b> in rain", "Theirs", ""]
    assert page.value(a) == "<b>The toe</b> in rain"


def test_a_bad_caption_is_named_and_all_the_typing_kept(owner, assessment):
    a, b = (f"{key(assessment, each)}.caption" for each in "AB")
    page = gallery(owner, assessment).submit({a: "Good", b: "x" * 201}, "Save changes")
    assert page.errors == ["Photograph 2: Caption has 201 characters; the limit is 200"]
    assert order(page.save({b: "Mended"}, "Save changes")) == "GoodMendedC"


def test_moving_and_removing_save_the_captions_too(owner, assessment):
    assert order(press(owner, assessment, "later", "A")) == "BAC"
    assert order(press(owner, assessment, "first", "C")) == "CBA"
    assert order(press(owner, assessment, "earlier", "A", {f"{key(assessment, 'B')}.caption": "D"})) == "CAD"
    assert order(press(owner, assessment, "remove", "A", {f"{key(assessment, 'C')}.caption": "E"})) == "ED"


def test_a_move_passes_the_neighbour_that_it_prints_beside(owner, assessment):
    assert order(attach(owner, assessment, "B")) == "ACB"
    assert order(press(owner, assessment, "earlier", "C")) == "CAB"


def test_a_new_order_is_in_the_history_and_can_be_undone(owner, assessment):
    before = latest(assessment)
    press(owner, assessment, "first", "C")
    assert "Order of the photographs" in (text := history(owner, assessment).text) and "C; A; B" in text
    history(owner, assessment, f"{before}/restore/").save(button="Restore")
    assert order(gallery(owner, assessment)) == "ABC"


def test_one_photograph_can_still_be_changed_at_its_own_address(owner, assessment):
    url = f"/assessments/{assessment.pk}/photographs/{key(assessment, 'B')}/"
    assert order(owner.post(url, {"caption": "D"})) == "ADC"
    assert order(owner.post(url, {"remove": ""})) == "AC"


def test_photographs_are_added_from_a_hazards_page(owner, assessment):
    chosen = [Upload("new.jpg", picture()), Upload("notes.txt", b"Notes")]
    page = edit(owner, assessment, "hazards.ledge").submit({"image": chosen}, "Add photographs")
    assert page.url.endswith("/edit/hazards.ledge/") and "“notes.txt” is not a whole JPEG" in page.text
    assert shows(assessment) == {"": "ledge"} and len(page.tree.xpath("//*[@id='photographs']//img")) == 1
    assert not edit(owner, assessment, "hazards").tree.xpath("//*[@id='photographs']")


def test_one_picture_can_show_two_hazards(owner, assessment):
    owner.post(f"/assessments/{assessment.pk}/duplicate/hazards.ledge/")
    hazards = ["ledge", draft(assessment).data["hazards"][-1]["key"]]
    for hazard in ("", *hazards, "ledge"):
        upload(owner, assessment, {"a.jpg": picture()}, hazard=hazard)
    assert [photo.get("hazard") for photo in held(assessment)[3:]] == [None, *hazards]


def test_a_removed_hazard_leaves_its_photographs_and_takes_them_back(owner, assessment):
    attach(owner, assessment, "A")
    owner.post(f"/assessments/{assessment.pk}/duplicate/hazards.ledge/")
    assert shows(assessment) == {"A": "ledge"}
    removal = remove(owner, assessment, "hazards.ledge")
    assert len(held(assessment)) == 3 and not shows(assessment)
    history(owner, assessment, f"{removal}/put-back/").save(button="Restore")
    assert shows(assessment) == {"A": "ledge"}


def test_a_photograph_comes_back_without_a_hazard_that_has_gone(owner, assessment):
    attach(owner, assessment, "A")
    removal = remove(owner, assessment, f"photographs.{key(assessment, 'A')}")
    remove(owner, assessment, "hazards.ledge")
    page = history(owner, assessment, f"{removal}/put-back/")
    assert "it will print with the site" in page.text
    page.save(button="Restore")
    assert len(held(assessment)) == 3 and not shows(assessment)


def test_copies_and_documents_keep_the_hazard_and_need_no_caption(owner, assessment):
    attach(owner, assessment, "B")
    assert order(owner.post(f"/assessments/{assessment.pk}/copy/").follow("Site photographs")) == "ACB"
    document = draft(assessment).document
    del document["photographs"][0]["caption"]
    page = owner.get("/assessments/import/").save({"file": Upload("a.json", json.dumps(document).encode())})
    assert order(page.follow("Site photographs")) == "CB"
    document["photographs"][1]["hazard"] = "lodge"
    with pytest.raises(DocumentError, match=r"lodge.*not a hazard"):
        check(document)


def test_a_missing_caption_is_a_prompt_and_the_reviewer_sees_what_was_frozen(owner, reviewer, assessment):
    attach(owner, assessment, "A")
    upload(owner, assessment, {"plan.png": picture(kind="PNG")}, kind="drawing")
    page = owner.get(f"/assessments/{assessment.pk}/check/")
    assert "1 picture has no caption" in page.text and "Submit for review" in page.text
    name = draft(assessment).data["hazards"][0]["name"]
    revision = workflow.submit(owner.account, assessment)
    workflow.withdraw(owner.account, revision)
    press(owner, assessment, "remove", "A")
    page = reviewer.get(revision.get_absolute_url())
    captions = [" ".join(each.text_content().split()) for each in page.tree.xpath("//*[@class='gallery']//figcaption")]
    assert captions == [
        "Photograph 1. B",
        "Photograph 2. C",
        f"Photograph 3. A Hazard: {name}",
        "Drawing 1. No caption.",
    ]
    assert {reviewer.get(source).status for source in page.tree.xpath("//*[@class='gallery']//img/@src")} == {200}
