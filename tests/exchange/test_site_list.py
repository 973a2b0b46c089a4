import json
import subprocess
import sys
from pathlib import Path

import pytest

from assessments.engine import DocumentError
from assessments.engine.analysis.screening import HONG_KONG
from assessments.exchange.interpretation import Interpretation
from assessments.exchange.places import names
from assessments.exchange.site_list import read_sites

SLOPES = "site,class,facility_group,reach\nA,fill,3,0.5\nB,Cut slope,Group 1,\nC,wall,2,10%\n"


def screen(tmp_path, text, *flags):
    (file := tmp_path / "slopes.csv").write_text(text)
    command = [Path(sys.executable).parent / "riskportal", "screen", file, *flags]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_command_ranks_slopes_highest_first(tmp_path):
    sites = json.loads(screen(tmp_path, SLOPES, "--json").stdout)["sites"]
    assert [site["site"] for site in sites] == ["B", "C", "A"]
    assert [site["index"] for site in sites] == pytest.approx([3 / 100, 2 / 350 * 0.1, 0.25 / 500 * 0.5])
    assert "is no verdict or PLL" in screen(tmp_path, SLOPES).stdout


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("D,cliff,1,", "In row 5, column “class”, what is “cliff”? Give --value"),
        ("D,cut,6,", "column “facility_group”, what is “6”?"),
        ("D,cut,1,2", "column “reach”: must be from 0 to 1"),
        (",cut,1,", "column “site”: is required"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, said):
    done = screen(tmp_path, f"{SLOPES}{row}\n")
    assert done.returncode == 2 and said in done.stderr


def test_a_word_of_ones_own_can_be_explained_and_a_row_with_no_class_is_left_out(tmp_path):
    done = screen(tmp_path, f"{SLOPES}D,Rock cut,2,\nE,,,\n", "--value", "class_rock_cut=cut", "--json")
    found = json.loads(done.stdout)
    assert [site["site"] for site in found["sites"]] == ["B", "D", "C", "A"] and "row 6" in found["how_read"][-1]


def read(text):
    return [each.given for each in read_sites(text.encode(), Interpretation(), HONG_KONG)]


def test_a_list_reads_the_same_however_it_is_saved():
    plain = read("park,site,latitude,longitude,pll,verdict,year\nP,S,-33.5,150.25,0.0002,tolerable,2014\n")
    saved = "Park name;Site name;Lat;Long;PLL;Verdict;Year;Notes\r\n"
    saved += "P; S ;-33,5;150°15′E;2,0E-04;Tolerable if ALARP;May 2014;x\r\n"
    assert read("\ufeff" + saved) == plain
    assert plain == [
        {
            "park": "P",
            "site": "S",
            "latitude": -33.5,
            "longitude": 150.25,
            "legacy_pll": 2e-4,
            "legacy_verdict": "tolerable",
            "legacy_year": 2014,
        }
    ]


def test_a_placeholder_is_a_blank_and_a_group_may_have_a_point():
    found = read("park,site,class,group,reach,pll,verdict\nP,S,cut,2.0,-,n/a,Not assessed\n")
    assert found == [{"park": "P", "site": "S", "class": "cut", "facility_group": "2"}]


def test_half_a_screening_or_a_swapped_position_is_refused():
    with pytest.raises(DocumentError, match="say which column gives the facility group"):
        read("park,site,class\nP,S,cut\n")
    with pytest.raises(DocumentError, match="look swapped"):
        read("park,site,latitude,longitude\nP,S,150,-33\n")


def test_spellings_agree_and_places_that_differ_do_not():
    spellings = "Blue Mountains National Park", "blue  mountains NP", "Blue Mtns N.P.", "The Blue Mountains"
    assert len({names.park_key(each) for each in spellings}) == 1
    assert names.park_key("Yengo National Park") != names.park_key("Yengo Nature Reserve")
    assert names.key("Govett’s Leap Tk") == names.key("Govetts Leap Track")
    assert names.key("Section 1.2") != names.key("Section 12") and names.key("?") != names.key("!")
