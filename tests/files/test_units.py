"""Quantities. Expected values are derived from the units' definitions, or by pint."""

import math

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selector.errors import InputError
from selector.files.quantities.currencies import currencies_in
from selector.files.quantities.numerals import write_numeral
from selector.files.quantities.unit_table import BASE_UNITS, spellings
from selector.files.quantities.units import read_quantity, split_list

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=400)
LIFE = "hours distance cycles years"

# Where pint's name differs from ours, or means something else to it.
PINT_BASES = {"angle": "degree", "share": "dimensionless", "rate": "1/min"}
PINT_NAMES = {
    "°": "degree",
    "g": "gram",
    "ipm": "in/min",
    "ips": "in/s",
    "fpm": "ft/min",
    "fps": "ft/s",
    "/min": "1/min",
    "/h": "1/h",
    "tf": "force_metric_ton",
}


def read(text, dimensions, **options):
    return read_quantity(text, tuple(dimensions.split()), "here", **options)


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize(
    "dimension",
    sorted(set(BASE_UNITS) - {"cycles", "years", "days", "number", "hardness", "money"}),
)
def test_every_unit_agrees_with_pint(registry, dimension):
    names = PINT_NAMES | ({"g": "standard_gravity"} if dimension == "accel" else {})
    assert spellings(dimension)
    for unit in spellings(dimension):
        theirs = names.get(unit, unit).replace("·oz", "·ozf").replace("/100mm", "/dm")
        base = PINT_BASES.get(dimension, BASE_UNITS[dimension])
        expected = registry.Quantity(7.0, theirs).to(base).magnitude
        assert read(f"7 {unit}", dimension).value == pytest.approx(expected, rel=1e-12), unit


@pytest.mark.parametrize(
    ("text", "dimensions", "value"),
    [
        ('60"', "length", 1524),
        ("60″", "length", 1524),
        ("1/2 in", "length", 12.7),
        ("1 1/2 in", "length", 38.1),
        ('-1-1/2"', "length", -38.1),
        ("1½ in", "length", 38.1),
        ("5'", "length", 1524),
        ("5' 6\"", "length", 1676.4),
        ("−30\u00a0MM", "length", -30),
        ("１２０ｍｍ", "length", 120),
        ("1,200 mm", "length", 1200),
        ("1.500", "length", 1.5),
        ("1.500 in", "length", 38.1),
        ("700.000 mm", "length", 700),
        ("0,125 m", "length", 125),
        ("1.234,5", "length", 1234.5),
        ("1,234.5", "length", 1234.5),
        ("1'234.5", "length", 1234.5),
        ("20 lbs", "mass", 9.0718474),
        ("2,000 kg", "mass", 2000),
        ("500 g", "mass force", 0.5),
        ("150 kgf", "force", 1470.9975),
        ("1 lb", "force mass", 4.4482216152605),
        ("2 KN", "force", 2000),
        ("3,000 N", "force", 3000),
        ("5 mN", "force", 0.005),
        ("5 MN", "force", 5e6),
        ("1 lbf·ft", "moment", 1.3558179483314),
        ("1 ft-lbs", "moment", 1.3558179483314),
        ("2 kgf-m", "moment", 19.6133),
        ("500 N·mm", "moment", 0.5),
        ("3 Nm", "moment", 3),
        ("3 N m", "moment", 3),
        ("3 nm", "deflection", 0.003),
        ("20 μm", "deflection", 20),
        ("3 000 mm/min", "speed", 0.05),
        ("600 ipm", "speed", 0.254),
        ("0,5 m/s²", "accel", 0.5),
        ("2 m/s^2", "accel", 2),
        ("2 m·s⁻²", "accel", 2),
        ("1G", "accel", 9.80665),
        ("20k h", LIFE, 20000),
        ("20k", LIFE, 20000),
        ("20,000 h", LIFE, 20000),
        ("2e4", LIFE, 20000),
        ("2M cycles", LIFE, 2e6),
        ("2 million cycles", LIFE, 2e6),
        ("1.000.000 cycles", LIFE, 1e6),
        ("5 years", LIFE, 5),
        ("212 °F", "temperature", 100),
        ("300K", "temperature", 26.85),
        ("80℃", "temperature", 80),
        ("30º", "angle", 30),
        ("10/min", "rate", 10),
        ("8 1/min", "rate", 8),
        ("10%", "share", 0.1),
        ("10", "share", 10),
        ("1,5", "number", 1.5),
        ("1,500", "number", 1500),
        ("$1,234.50", "money", 1234.5),
        ("1.234,50 €", "money", 1234.5),
        ("EUR 12/m", "money", 12),
        (np.float32(0.5), "speed", 0.5),
        (np.int64(3), "length", 3),
    ],
)
def test_forms(text, dimensions, value):
    assert read(text, dimensions).value == pytest.approx(value, rel=1e-12)


def test_the_dimension_and_the_presence_of_a_unit_are_told():
    assert read("30 kg", "force mass") == (30, "mass", True)
    assert read("30", "force mass") == (30, "force", False)
    assert read(2, "force", unit="kN") == (2000, "force", True)
    assert read("2 N", "force", unit="kN") == (2, "force", True)


@pytest.mark.parametrize(
    ("raw", "dimensions", "message"),
    [
        ("1,250 kg", "mass", "1.25 or 1250"),
        ("1,250 m/s", "speed", "1.25 or 1250"),
        ("1,500 m", "length", "1.5 or 1500"),
        ("14,700 kN", "force", "14.7 or 14700"),
        ("20.000 h", LIFE, "20 or 20000"),
        ("3.000 N", "force", "3 or 3000"),
        ("2M", LIFE, "metres or millions"),
        ("5 mn", "force", "unknown unit"),
        ("5 kgg", "mass", "Did you mean 'kg'"),
        ("5 kg", "length", "unit of mass, not of length"),
        ("5 Nm", "deflection", "unit of moment"),
        ("1,2,3", "length", "not a number"),
        ("10 20", "length", "not a number"),
        ("10²", "length", "not a number"),
        ("80:300", "length", "not a number"),
        ("1/0", "length", "not a number"),
        ("nan", "length", "not a number"),
        ("", "length", "not a number"),
        ("1" * 101, "length", "too long"),
        ("1e308 m", "length", "finite"),
        (math.nan, "length", "finite"),
        pytest.param(10**5000, "length", "finite", id="huge"),
        (True, "length", "not a number"),
        ([1], "length", "not a number"),
    ],
)
def test_refusals_name_the_cause(raw, dimensions, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(raw, dimensions)
    assert refusal.value.where == "here"


@pytest.mark.parametrize(
    ("text", "codes"),
    [("12 €", ("EUR",)), ("price_usd", ("USD",)), ("¥9", ("JPY", "CNY")), ("$1 CAD", ("CAD",))],
)
def test_currencies(text, codes):
    assert currencies_in(text) == codes


@pytest.mark.parametrize(
    "text", ["30,0,60", "2,3", "10000,20000", "0,0,100", "80,50,100", "0,0,-200", "50,100,150,200"]
)
def test_plain_lists(text):
    assert split_list(text, "--at") == text.split(",")


@pytest.mark.parametrize(
    "text", ["10,000", "10,000,20,000", "1,500", "12,500,25,500", "500,1,500", "0,5 m/s"]
)
def test_a_comma_that_could_be_in_a_number_is_refused(text):
    with pytest.raises(InputError, match="part of a number"):
        split_list(text, "--vary")


def test_semicolons_spaces_and_a_count_settle_a_list():
    assert split_list("10,000; 0,5", "") == ["10,000", "0,5"]
    assert split_list("100, 200", "") == ["100", "200"]
    assert split_list("5,100,20", "", count=3) == ["5", "100", "20"]
    with pytest.raises(InputError, match="part of a number"):
        split_list("1,000,20", "", count=3)


PIECES = [*"0123456789.,/-+ e'\"½²−%$;٣", "000", "mm", "k", "M", "in", "ft", "h", "e400"]
TEXTS = st.text() | st.lists(st.sampled_from(PIECES), max_size=10).map("".join)
DIMENSIONS = st.sampled_from(list(BASE_UNITS))


@SEEDED
@given(TEXTS | st.floats() | st.integers() | st.binary() | st.none(), DIMENSIONS)
def test_any_value_is_read_or_refused(raw, dimension):
    try:
        assert math.isfinite(read(raw, dimension).value)
    except InputError as error:
        assert error.where == "here"


@SEEDED
@given(TEXTS)
def test_any_list_is_split_or_refused(text):
    try:
        assert all(split_list(text, "here"))
    except InputError as error:
        assert error.where == "here"


@SEEDED
@given(
    st.floats(allow_nan=False, allow_infinity=False) | st.integers(0, 10**6).map(lambda n: n / 1e3),
    DIMENSIONS,
)
def test_a_written_number_reads_back_exactly(value, dimension):
    assert read(f"{write_numeral(value)} {BASE_UNITS[dimension]}", dimension).value == value
