"""Reading coordinates, and saying them back."""

import pytest

from assessments.exchange.places.degrees import read_degrees
from assessments.exchange.places.doubts import doubt_about
from assessments.exchange.places.mga import read_mga
from assessments.exchange.places.position import Landmark, Position, PositionError
from assessments.exchange.places.words import relative_to

# The worked examples of ICSM's GDA technical manual. GDA94 and GDA2020 share the ellipsoid and the projection.
FLINDERS_PEAK = Position(-(37 + 57 / 60 + 3.72030 / 3600), 144 + 25 / 60 + 29.52440 / 3600)
BUNINYONG = Position(-(37 + 39 / 60 + 10.15610 / 3600), 143 + 55 / 60 + 35.38390 / 3600)


@pytest.mark.parametrize(
    "boxes",
    [
        ("-34.5", "150.25"),
        ("−34.5°", "+150.25 degrees"),
        ("-3.45e1", "150.25e"),
        ("34° 30′ 00″ S", "150º15’00”E"),
        ("34°30'00''s", "150:15:00"),
        ("S 34 30.0", "E150°15.000'"),
        ("34.5 south", "150.25 East"),
        ("-34 30", "150\xa015"),
        ("-34.5, 150.25", ""),
        ("-34.5,150.25", "150.25"),
        ("", "(-34.5\t150.25)"),
        ("34°30'00\"S 150°15'00\"E", ""),
        ("34.5S150.25E", ""),
        ("S34 30 E150 15", ""),
        ("-34 30 150 15", ""),
        ("150.25 E, 34.5 S", ""),
    ],
)
def test_ways_to_write_one_place(boxes):
    assert read_degrees(*boxes) == (-34.5, 150.25)


def test_the_sign_covers_the_minutes_and_seconds():
    assert read_degrees("-0 30 36", "0°30'36\"W") == (-0.51, -0.51)


@pytest.mark.parametrize(
    ("read", "boxes", "field", "cause"),
    [
        (read_degrees, ("-34 S", "150"), "latitude", "both a minus sign and S"),
        (read_degrees, ("34 61 S", "150"), "latitude", "61 minutes"),
        (read_degrees, ("-34", "150 15 60"), "longitude", "60 seconds"),
        (read_degrees, ("150.25", "-34.5"), "latitude", "swapped"),
        (read_degrees, ("50 E", "34 S"), "latitude", "swapped"),
        (read_degrees, ("", "150.25, -34.5"), "longitude", "swapped"),
        (read_degrees, ("34 S", "150 S"), "longitude", "takes E or W"),
        (read_degrees, ("-34,5", "150,25"), "latitude", "decimal point"),
        (read_degrees, ("-34.5, 150.25", "151"), "latitude", "clear the box for longitude"),
        (read_degrees, ("6178000", "247000"), "latitude", "under MGA"),
        (read_degrees, ("nan", "150"), "latitude", "cannot be read"),
        (read_degrees, ("9" * 5000, "150"), "latitude", "cannot be read"),
        (read_degrees, ("-34", ""), "longitude", "both latitude and longitude"),
        (read_mga, ("5796489", "273741", "55"), "easting", "swapped"),
        (read_mga, ("273741", "579648", "55"), "northing", "seven digits"),
        (read_mga, ("273741", "", "55"), "northing", "required"),
        (read_mga, ("east", "5796489", "55"), "easting", "cannot be read"),
        (read_mga, ("273741", "5796489", ""), "zone", "49 to 57"),
    ],
)
def test_a_fault_is_named(read, boxes, field, cause):
    with pytest.raises(PositionError, match=cause) as raised:
        read(*boxes)
    assert raised.value.field == field


def test_mga_agrees_with_the_published_examples():
    assert read_mga("273741.297", "5796489.777", "55") == pytest.approx(FLINDERS_PEAK, abs=1e-7)
    assert read_mga("758 173.797 mE", "5,828,674.340", "54H") == pytest.approx(BUNINYONG, abs=1e-7)


def test_the_next_zone_is_suggested_if_it_is_in_the_park():
    doubt = doubt_about(read_mga("273741.297", "5796489.777", "56"), [Landmark("Hill", BUNINYONG)], from_mga=True)
    assert "next zone to the west" in doubt.question
    assert doubt.suggestion == pytest.approx(FLINDERS_PEAK, abs=1e-7)


def test_in_words():
    # 0.298° of latitude is 33.1 km, and 0.498° of longitude at 37.8° S is 43.8 km.
    assert relative_to(BUNINYONG, Landmark("the peak", FLINDERS_PEAK)) == "55\xa0km north-west of the peak"
    assert FLINDERS_PEAK.in_dms == "37°57′03.7″\xa0S, 144°25′29.5″\xa0E"
    assert Position(-33.999999, 150).in_dms.startswith("34°00′00.0″")
