"""The list of projects."""

from datetime import timedelta

from django.utils import timezone

from assessments.examples.catalogue import EXAMPLES_SITE
from assessments.models import Review
from assessments.services import comments, drafts, projects, workflow
from tests.support.documents import example

from .conftest import approve, start, submitted


def titled(title):
    return example("guideline-4", bare=True) | {"title": title}


def listed(user, query=""):
    return [link.text for link in user.get(f"/{query}").tree.xpath("//table/tbody/tr/th/a[1]")]


def test_what_needs_the_firm_comes_first_and_examples_last(owner, outsider, reviewer):
    workflow.request_changes(reviewer.account, submitted(owner, titled("Changes")), "Why?")
    thread = comments.start(reviewer.account, submitted(owner, titled("Asked")), "results", "Why?")
    overdue = approve(reviewer, submitted(owner, titled("Overdue"), name="Hut"))
    Review.objects.filter(revision=overdue).update(reassess_by=timezone.localdate() - timedelta(days=1))
    start(owner, titled("Draft"))
    drafts.discard(owner.account, start(owner, titled("Discarded"), name="Emptied"))
    projects.save(owner.account, {"park": "Park", "name": "New"})
    approve(reviewer, submitted(owner, titled("Approved"), name="Road"))
    start(owner, titled("Example"), **EXAMPLES_SITE)
    start(outsider, titled("Theirs"))
    rest = ["Approved", "Worked examples", "Example"]
    assert listed(owner) == ["Changes", "Asked", "Overdue", "Draft", "New, Park", "Emptied, Park", *rest]
    comments.reply(owner.account, thread, "Because.")
    assert listed(owner) == ["Changes", "Overdue", "Draft", "New, Park", "Emptied, Park", "Asked", *rest]
    assert listed(owner, "?q=site+dra") == ["Draft"] and listed(owner, "?q=Discarded") == []
