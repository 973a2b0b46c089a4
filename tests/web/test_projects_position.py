"""A project's position: typed, echoed and queried."""

import pytest

from assessments.models import Project
from assessments.services import projects

NO_SIGN = {"latitude": "34.5", "longitude": "150.25"}


def site(user, name="Lookout", latitude=-34.4):
    return projects.save(user.account, {"park": "Park", "name": name, "latitude": latitude, "longitude": 150.25})


def send(user, **answers):
    return user.get("/projects/new/").submit({"park": "park", "name": "Track"} | answers)


def saved():
    return Project.objects.values_list("latitude", "longitude").filter(site="Track").first()


@pytest.mark.parametrize(("latitude", "longitude"), [("34°30'00\"S", "150°15'00\"E"), ("34.5 S", "150.25 E")])
def test_coordinates_as_people_have_them(owner, latitude, longitude):
    site(owner)
    page = send(owner, latitude=latitude, longitude=longitude)
    assert saved() == (-34.5, 150.25)
    assert "34.5° S, 150.25° E" in page.text
    assert "11 km south of Lookout" in page.text  # a tenth of a degree of latitude


@pytest.mark.parametrize("alone", [False, True])
@pytest.mark.parametrize(("button", "latitude"), [("Save at", -34.5), ("Save as typed", 34.5)])
def test_a_missing_minus_sign_is_queried_once(owner, alone, button, latitude):
    if not alone:
        site(owner)
    page = send(owner, **NO_SIGN)
    assert "missing its minus sign" in page.errors[0]
    assert (saved(), page.value("latitude")) == (None, "34.5")
    page.save(button=button).follow("Change the details").save({"location": "Below the falls"})
    assert saved() == (latitude, 150.25)


def test_keeping_one_far_position_vouches_for_no_other(owner):
    site(owner)
    page = send(owner, latitude="-32.4", longitude="150.25")
    assert "222 km from the nearest" in page.text
    assert page.submit({"latitude": "-31.4"}, "Save as typed").errors


@pytest.mark.parametrize(("button", "latitude"), [("Save at", -34.5), ("Save as typed", 34.5)])
def test_an_answer_outlasts_another_error(owner, button, latitude):
    send(owner, name="", **NO_SIGN).submit(button=button).save({"name": "Track"})
    assert saved() == (latitude, 150.25)


def test_mga_or_a_pasted_pair_replaces_what_was_saved_but_not_what_was_typed(owner):
    url = f"/projects/{site(owner, 'Track').pk}/edit/"
    grid = {"easting": "273741.297", "northing": "5796489.777", "zone": "55"}
    page = owner.get(url).submit(grid | {"latitude": "-35"})
    assert "clear one pair" in page.errors[0]
    assert page.value("easting") == grid["easting"]
    owner.get(url).save(grid)
    assert saved() == pytest.approx((-37.951033, 144.424868), abs=1e-6)
    owner.get(url).save({"latitude": "-33.7, 150.3"})
    assert saved() == (-33.7, 150.3)


def test_the_echo_shows_only_other_sites_that_one_may_see(owner, outsider):
    own = site(owner, "Track")
    site(owner, "<b>Ours</b>")
    site(outsider, "Theirs")
    url, typed = f"/projects/place/?project={own.pk}", {"park": "Park", "latitude": "34.5 S", "longitude": "150.25"}
    echo = owner.post(url, typed)
    assert "south of <b>Ours</b>" in echo.text
    assert b"Theirs" not in echo.content and b"Track" not in echo.content
    assert "61 minutes" in owner.post(url, typed | {"latitude": "34 61 S"}).text
    assert outsider.post(url, typed).status == 404
