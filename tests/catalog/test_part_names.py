import pytest

from selector.errors import InputError
from selector.files.catalog.load import load_catalog
from selector.model.part_filter import matching
from selector.model.part_names import find_part, name_key

CATALOG = load_catalog()


@pytest.mark.parametrize(
    ("typed", "part", "has_note"),
    [
        ("hgh 15 ca", "HGH15CA", False),
        ("ＨＧＨ１５\u00a0CA", "HGH15CA", False),
        ("sm8S", "SM8s", False),
        ("SM8", "SM8", False),
        ("MGN9H", "MGN9H", False),
        ("mgn9h–o", "MGN9H-O", False),
        ("LM8UU", "LM8", True),
        ("lm8luu", "LM8L", True),
        ("LME 12-UU", "LME12", True),
    ],
)
def test_a_part_is_found_however_it_is_typed(typed, part, has_note):
    row, note = find_part(CATALOG, typed, "part")
    assert (CATALOG.parts.part[row], bool(note)) == (part, has_note)


def test_hyphens_keep_names_apart():
    assert name_key("SYBS6-13") != name_key("SYBS61-3")


@pytest.mark.parametrize(
    ("typed", "remedy"), [("HGH-15-CA", "Did you mean 'HGH15CA'"), ("", "catalog list")]
)
def test_an_unknown_part_gets_a_remedy(typed, remedy):
    with pytest.raises(InputError, match=remedy):
        find_part(CATALOG, typed, "part")


@pytest.mark.parametrize(
    ("column", "names", "found"),
    [
        ("maker", ["rexroth", "nsk"], {"Bosch Rexroth", "NSK"}),
        ("series", ["mgn"], {"MGN"}),
        ("kind", ["Bushings", "ball spline"], {"bushing", "ball_spline"}),
        ("rolling_element", [], {"ball", "roller"}),
    ],
)
def test_filters(column, names, found):
    assert set(getattr(CATALOG.parts, column)[matching(CATALOG.parts, column, names, "")]) == found


def test_a_misspelt_maker_gets_a_suggestion():
    with pytest.raises(InputError, match=r"--maker: .*'hiwn'.*Did you mean 'HIWIN'"):
        matching(CATALOG.parts, "maker", ["hiwn"], "--maker")
