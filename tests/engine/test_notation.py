import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.engine import parse_number
from assessments.engine.working.notation import parse_amount, plain, typed


@pytest.mark.parametrize(
    "text",
    [
        "0.005",
        ".005",
        "5e-3",
        "5E-03",
        "5 x 10^-3",
        "5×10⁻³",
        "5*10**-3",
        "5 × 10^(−3)",
        "1/200",
        "1 in 200",
        "1in200",
        "1:200",
        "0.5%",
        "0,5 %",
        "0,005",
        "1 in 200 years",
    ],
)
def test_the_ways_to_type_one_in_two_hundred(text):
    assert parse_number(text) == 0.005


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("120,000", 120_000),
        ("120 000", 120_000),
        ("120\u202f000", 120_000),
        ("1,250", 1250),
        ("1,25", 1.25),
        ("1.250", 1.25),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 in 10,000", 1e-4),
        ("10^-4", 1e-4),
        ("-33.7", -33.7),
        ("1,250e-3", 0.00125),
    ],
)
def test_separators(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "NaN",
        "inf",
        "1e999",
        "abc",
        "1/0",
        "1,2,3",
        "12 34",
        "5 x 10-3",
        "1/2/3",
        "1_000",
        "--1",
        "٣",
        "2 to 3",
        "9" * 5000,
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|divides by zero"):
        parse_number(text)


def test_in_a_file_the_decimal_mark_decides_or_it_is_refused():
    assert (parse_number("1,250", ","), parse_number("1.250", ","), parse_number("0.125", None)) == (
        1.25,
        1250,
        0.125,
    )
    with pytest.raises(ValueError, match="thousands or decimals"):
        parse_number("1,250", None)


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(0, 1e15))
def test_a_value_put_in_a_form_reads_back_exactly(value):
    assert parse_number(typed(value)) == value


def test_plain_keeps_the_zeros_that_matter():
    assert [plain(v) for v in (120_000, 0.005, 1e-5, 1.05e-10, 100, 0)] == [
        "120,000",
        "0.005",
        "1 × 10⁻⁵",
        "1.05 × 10⁻¹⁰",
        "100",
        "0",
    ]


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("8:30", "hours", 8.5),
        ("12:00", "hours", 12),
        ("1/4", "hours", 0.25),
        ("1.5 m", "m", 1.5),
        ("200 mm", "m", 0.2),
        ("200MM", "m", 0.2),
        ("1+050", "m", 1050),
        ("0+005.5 m", "m", 5.5),
        ("7cm", "m", 0.07),
        ("1,200 mm", "m", 1.2),
        ("2.4 km", "m", 2400),
        ("0.15 m", "mm", 150),
        ("2 ha", "m²", 20_000),
        ("5e5 m2", "km²", 0.5),
        ("35°", "degrees", 35),
        ("$250,000", "", 250_000),
        ("1/50 yr", "a year", 0.02),
    ],
)
def test_an_amount_with_its_unit(text, unit, value):
    assert parse_amount(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("24/7", "hours"),
        ("1:200", "m"),
        ("1 in 7", "days"),
        ("50%", "hours"),
        ("1+50", "m"),
        ("1+050 km", "m"),
        ("1+050", "hours"),
        ("5 ft", "m"),
        ("5 km", "km/h"),
        ("1:2 mm", "m"),
        ("30k", "people"),
    ],
)
def test_odds_and_other_units_are_not_amounts(text, unit):
    with pytest.raises(ValueError, match=r"write it like 8\.5"):
        parse_amount(text, unit)
