"""The manual stays true: its links lead somewhere, and its examples and figures are what the code gives."""

import json
import re
import subprocess
import sys

import pytest
from django.utils.text import slugify

from assessments.engine import best_estimate
from assessments.examples.catalogue import EXAMPLES
from assessments.web.manual.views import PAGES
from tests.support.documents import close
from tests.support.processes import ROOT

DOCS = ROOT / "docs"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / "format.md").read_text(), re.DOTALL)


def test_every_page_is_in_the_portal_and_the_readme(owner):
    assert set(PAGES) == {path.stem for path in DOCS.glob("*.md")}
    for slug in PAGES:
        page = owner.get(f"/manual/{slug}/")
        assert page.tree.xpath("//article/h1") and b'.md"' not in page.content and b".md#" not in page.content
        assert f"(docs/{slug}.md)" in (ROOT / "README.md").read_text()


@pytest.mark.parametrize("path", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", path.read_text()):
        linked = path.parent / target if target else path
        assert linked.is_file(), target
        assert not anchor or anchor in map(slugify, re.findall(r"(?m)^#+ (.*)", linked.read_text())), anchor


def test_the_library_example_prints_what_it_says():
    (code,) = blocks("python")
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines() == re.findall(r"  # (.*)", code)


def test_the_documents_shown_calculate():
    document, options = map(json.loads, blocks("json"))
    assert best_estimate(document | options)["options"]["fence"]["individual"]["risk"] == close(
        0.02 * 0.2 * 104 * 2 * 8e-8 / 3
    )


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_the_validation_page_has_todays_figures(example):
    page = (DOCS / "validation.md").read_text()
    for row in example.compared(best_estimate(example.document)):
        assert "| {label} | {printed} | {ours} |".format(**row) in page
