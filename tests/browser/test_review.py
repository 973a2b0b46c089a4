"""The reviewer's page, where much is sent without leaving it."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("review")]
NOTE = {"Note to the practitioner": "Half written."}


@pytest.fixture
def reviewer(person):
    (found := person("reviewer", audited=False)).press("Review queue")
    found.go(found.page.locator("tbody th a").first.get_attribute("href"))
    return found


def test_the_page_keeps_up_with_a_thread_that_is_started_resolved_and_reopened_in_place(reviewer):
    status, listed = reviewer.page.locator(".banner .status"), reviewer.page.locator("#open-comments li")
    reviewer.page.locator("[name=reviewer]").select_option("")
    reviewer.press("Assign")
    expect(status).to_have_text("Submitted")
    before = listed.count()
    reviewer.control("Comment on").click()
    reviewer.fill({"Your comment": "Why?"})
    reviewer.control("Comment on").click()
    expect(reviewer.page.locator("form.thread textarea:focus")).to_have_value("Why?")
    reviewer.control("Add comment").click()
    thread = reviewer.page.locator(".thread[id]", has_text="Why?")
    expect(status).to_have_text("In review")
    expect(reviewer.page.locator("[name=reviewer]")).not_to_have_value("")
    expect(listed).to_have_count(before + 1)
    reviewer.control("Resolve", thread).click()
    expect(listed).to_have_count(before)
    reviewer.control("Reopen", thread).click()
    expect(reviewer.control("Resolve", thread)).to_be_visible()
    expect(thread.locator(".error")).to_have_count(0)
    address = reviewer.page.url
    reviewer.press("Assign")
    assert reviewer.page.url == address and status.inner_text() == "In review"


def test_a_note_outlasts_the_session_and_leaving_it_asks_first(reviewer):
    reviewer.fill(NOTE)
    reviewer.page.context.clear_cookies(name="sessionid")
    with reviewer.page.expect_event("dialog") as told:
        reviewer.control("Comment on").click()
    assert "You have been signed out" in told.value.message
    expect(reviewer.page.locator("[name=note]")).to_have_value("Half written.")
    with reviewer.page.expect_event("dialog") as asked:
        reviewer.control("History").click()
    assert asked.value.type == "beforeunload"


def test_a_job_that_ends_does_not_reload_the_page_under_a_note(reviewer):
    """A large revision polls for its recalculation. This one is given such a poll."""
    reviewer.page.route("**/ended/", lambda route: route.fulfill(headers={"HX-Refresh": "true"}))
    reviewer.fill(NOTE)
    reviewer.page.evaluate("htmx.ajax('get', '/ended/', document.querySelector('main h2'))")
    reviewer.sees("This has finished")
    expect(reviewer.page.locator("[name=note]")).to_have_value("Half written.")


def test_leaving_asks_after_a_refused_save_and_not_after_a_change_that_was_put_back(reviewer):
    asked = []
    reviewer.page.on("dialog", lambda dialog: asked.append(dialog.type))
    address = reviewer.page.url
    reviewer.fill(NOTE)
    reviewer.fill({"Note to the practitioner": ""})
    reviewer.press("History")
    assert not asked
    reviewer.go(address)
    reviewer.fill(NOTE | {"Approve": True, "#reassess_by": "2001-01-01"})
    reviewer.press("Record the decision")
    assert reviewer.page.locator(".error-summary").count() and not asked
    reviewer.page.locator("[name=note]").click()  # Chromium asks only someone who has touched the page
    reviewer.press("History")
    assert asked == ["beforeunload"]


def test_leaving_a_form_of_short_answers_asks_too(reviewer):
    reviewer.go("/profile/")
    reviewer.page.locator("[name=qualifications]").press_sequentially("BE")
    with reviewer.page.expect_event("dialog") as asked:
        reviewer.control("Review queue").click()
    assert asked.value.type == "beforeunload"


def test_a_comment_box_opens_under_what_it_is_about(reviewer):
    reviewer.page.evaluate("document.querySelectorAll('main details').forEach(fold => fold.open = true)")
    for place in ("h2", "h3", "td"):
        link = reviewer.page.locator(f"{place} > a.comment:visible").last
        subject = link.get_attribute("href").partition("?on=")[2]
        link.click()
        expect(reviewer.page.locator(f'form.thread[action*="?on={subject}"]')).to_be_visible()
        below = link.locator(f"xpath=ancestor::{place.replace('td', 'tr')}[1]/following-sibling::*[1]")
        assert below.locator("textarea").count() == 1, place
