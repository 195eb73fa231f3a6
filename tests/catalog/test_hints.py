"""What is suggested for a name that the catalog lacks."""

import random
import re

import pytest
from support import run

from selector.catalog.load import load_catalog
from selector.catalog.names.lookup import find_part
from selector.catalog.names.other_series import name_parts, other_series
from selector.catalog.names.part_filter import matching
from selector.catalog.names.part_names import index_of
from selector.errors import InputError

CATALOG = load_catalog()


def remedy(name, catalog=CATALOG):
    with pytest.raises(InputError) as caught:
        find_part(catalog, name, "")
    return caught.value.remedy


@pytest.mark.parametrize(
    ("name", "whose"),
    [
        ("HSR20XC", "THK's series HSR-X, of profile rails"),
        ("THK HSR25XLR2UU+1200L", "THK's series HSR-X"),
        ("KWVE20", "Schaeffler INA's series KUVE, of profile rails"),
        ("INA kwve 20-B", "Schaeffler INA's series KUVE"),
        ("TRH25FN", "TBI Motion's series TRH"),
        ("SSEB16", "MISUMI's series SSEB"),
        ("SH20AN", "NSK's series SH, of profile rails"),  # THK's SH20 is a bushing
        ("PGHW20CA", "HIWIN's series PG, of profile rails"),
        ("SPR25LR", "THK's series SPR, of profile rails"),  # NB's SPR25 is a spline
        ("LHFS12", "MISUMI's series LHFS, of bushings"),
    ],
)
def test_a_series_that_is_lacking_is_named_with_how_to_add_it(name, whose):
    said = remedy(name)
    assert whose in said and "not in the catalog" in said and "selector init catalog" in said
    assert "Did you mean" not in said


def test_no_series_that_is_called_lacking_is_held():
    held = set(map(name_parts, index_of(CATALOG).codes.names))
    for series in other_series():
        assert not any(map(series.has, held)), series
        for ending in series.endings or [""]:
            assert series.sentence == remedy(f"{series.letters}25{ending}")


def test_a_series_that_the_user_added_is_not_lacking(write):
    catalog = load_catalog(write("part,C,C0,rating_km", "TRH25FN,20000,30000,50"))
    assert remedy("TRH25FL", catalog) == "Did you mean 'TRH25FN'?"
    assert "--catalog builtin" in remedy("HGH20CA", catalog)


@pytest.mark.parametrize(
    ("name", "meant"),
    [("HGG20CA", "HGH20CA"), ("HG20CA", "HGH20CA"), ("MNG12H", "MGN12H")],
)
def test_a_slip_of_the_finger_gets_its_part(name, meant):
    assert f"'{meant}'" in remedy(name)


@pytest.mark.parametrize("name", ["TBX25", "SRQ16", "QZ20", "TRB25", "ABC25FN"])
def test_unknown_letters_get_no_guess(name):
    assert "Did you mean" not in remedy(name)


def test_a_misspelt_ending_is_offered_only_its_own_kind():
    draw, index, offered = random.Random(1), index_of(CATALOG), 0
    for row in draw.sample(range(len(CATALOG)), 80):
        letters, size, _ = name_parts(index.codes.names[row])
        for name in re.findall(r"'([^']+)'", remedy(f"{letters}{size}QJ").partition("?")[0]):
            if found := index.read(name):
                offered += 1
                assert CATALOG.parts.kind[found.rows[0]] == CATALOG.parts.kind[row], (letters, name)
    assert offered > 60


@pytest.mark.parametrize(
    ("column", "name", "said"),
    [
        ("series", "TRH", "TBI Motion's series TRH"),
        ("series", "HSR-X", "THK's series HSR-X"),
        ("series", "HGH", "Did you mean 'HG'[?]"),
        ("series", "TBX", "shows the parts"),
        ("maker", "Misumi", "Its makers are .*init catalog"),
    ],
)
def test_a_filter_is_answered_alike(column, name, said):
    with pytest.raises(InputError, match=said):
        matching(CATALOG.parts, column, [name], "")


def test_an_empty_listing_says_whose_the_series_is():
    assert "Schaeffler" in run("catalog", "list", "KWVE").output
