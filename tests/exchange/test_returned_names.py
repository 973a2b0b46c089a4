"""A usual name follows a section or size that is edited in the workbook."""

import pytest

from assessments.engine import DocumentError
from assessments.exchange.returned.applying import document_in
from tests.exchange.editing import Book
from tests.exchange.spreadsheets import exported
from tests.support.gorge import gorge


def test_a_usual_name_follows_and_a_typed_one_stays():
    book = Book(exported(gorge())).hazard(2, section="Gate").hazard(3, section="Gate", hazard="Wedge")
    hazards = document_in(book.hazard(4, size=3, length=3).read())["hazards"]
    assert [each["name"] for each in hazards[:3]] == ["Gate, 0.3 m rocks", "Wedge", "Trailhead, 3 m rocks"]


def test_a_name_that_is_taken_is_refused():
    with pytest.raises(DocumentError, match="a second “Falls"):
        document_in(Book(exported(gorge())).hazard(2, section="Falls").read())
