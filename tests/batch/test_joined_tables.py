"""Two tables of cases, pasted one under the other."""

import pytest

import selector

BASE = {"motion": {"speed": 0.2}, "guide": {"parts": ["HGH20CA"]}}


def swept(tmp_path, between):
    (tmp_path / "cases.csv").write_text(f"case,mass,stroke\na,10,300\n{between}\nb,1.2,300\n")
    return selector.sweep(tmp_path / "cases.csv", base=BASE)


@pytest.mark.parametrize("between", ["case,mass (t),stroke", ",t,mm", ",[t],"])
def test_tonnes_under_a_second_header_are_not_passed_as_kilograms(tmp_path, between):
    with pytest.raises(selector.InputError, match=r"row 3, column mass: .* another unit"):
        swept(tmp_path, between)


@pytest.mark.parametrize("between", ["case,mass (kg),stroke", "c,heavy,300"])
def test_any_other_bad_row_spoils_only_itself(tmp_path, between):
    assert swept(tmp_path, between).status.tolist() == ["ok", "error", "ok"]
