"""Cases as tables, frames and folders. Each is held to `select` on the axis that it means."""

import os
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import selector

MOTION = {"stroke": 500, "speed": 0.5, "accel": 5}
BASE = {"mass": [{"mass": 10}], "motion": MOTION, "guide": {"series": "HG"}}
AXIS_FILE = "[[mass]]\nmass = {}\n[motion]\nstroke = 500\nspeed = 0.5\naccel = 5\n"
TRACE = "position,Fz,Fy,Mx,My,Mz\n0,-5000,0,0,0,0\n200,-9000,0,0,0,0\n0,-5000,0,0,0,0\n"


def life(**changes):
    return pytest.approx(selector.select(BASE | changes).best.life_km, rel=1e-9)


@pytest.fixture
def swept(tmp_path):
    def sweep(text, base=BASE):
        (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
        return selector.sweep(tmp_path / "cases.csv", base=base)

    return sweep


@pytest.mark.parametrize(
    "text",
    [
        "case,mass,stroke,x,z\na,45.5,254,30,60\n",
        "Name,Payload (g),stroke [in],X,z_mm\na,45500,10,3 cm,60\n",
        "case;mass;stroke;x;z\na;45,5;254;30;60\n",
        'case,mass.mass,motion.stroke,at\na,45.5 kg,0.254 m,"30,0,60"\n',
        "Line 4\n\ncase\tmass\tstroke\tx\tz\n\tkg\tm\tmm\tmm\na\t45.5\t0.254\t30\t60\n",
    ],
)
def test_a_case_may_be_written_in_many_ways(text, swept):
    (row,) = swept(text).itertuples()
    assert (row.case, row.in_mass, row.in_stroke) == ("a", 45.5, pytest.approx(254))
    meant = {"mass": [{"mass": 45.5, "at": [30, 0, 60]}], "motion": MOTION | {"stroke": 254}}
    assert row.life_km == life(**meant)


def test_a_blank_cell_keeps_the_base_and_a_blank_name_is_the_number(swept):
    found = swept("case,mass,conditions.load_factor\n,,3\nb,70,\n")
    assert found.case.tolist() == ["1", "b"]
    assert found.life_km.tolist() == [
        life(conditions={"load_factor": 3}),
        life(mass={"mass": 70}),
    ]


def test_a_bad_row_is_an_error_row_and_the_rest_go_on(swept):
    rows = ["a,10,0.5,", "b,ten,0.5,", "c,-4,0.5,", "d,10,500,", "e,10,0.5,ceiling", "f,1,2,3,4"]
    found = swept("\n".join(["case,mass,speed,mounting", *rows, "g,9e6,0.5,", "h,10,0.5,"]))
    assert found.status.tolist() == ["ok", *["error"] * 5, "none", "ok"]
    places = ["3, column mass", "4, column mass", "5, column speed", "6, column mounting", "7"]
    for message, place in zip(found.message[1:6], places, strict=True):
        assert f"cases.csv row {place}:" in message
    assert found.life_km[[0, 7]].tolist() == [life(), life()]
    assert found.part[1:7].isna().all()


@pytest.mark.parametrize(("header", "meant"), [("strok", "stroke"), ("motion.sped", "speed")])
def test_a_misspelt_column_is_refused(header, meant, swept):
    with pytest.raises(selector.InputError, match=f"Did you mean '{meant}'"):
        swept(f"case,mass,{header}\na,10,1\n")


def test_other_columns_and_repeated_names_are_noted(swept):
    notes = " ".join(swept("case,mass,customer\na,10,Acme\na,20,Acme\n").attrs["notes"])
    assert "not used: 'customer'" in notes
    assert "an earlier name: 'a'" in notes


def test_a_frame_and_a_workbook_give_the_same(tmp_path):
    cases = pd.DataFrame({"case": ["007", "NA"], "mass": [20.0, None], "life": [9000, "5000 km"]})
    cases.to_excel(tmp_path / "cases.xlsx", index=False)
    found = selector.sweep(cases, base=BASE)
    assert found.case.tolist() == ["007", "NA"]
    assert found.life_km[1] == life(require={"life": "5000 km"})
    pd.testing.assert_frame_equal(found, selector.sweep(tmp_path / "cases.xlsx", base=BASE))


def test_a_folder_of_axis_files(tmp_path):
    for name, text in (("b", AXIS_FILE.format(300)), ("a", AXIS_FILE.format(10)), ("c", "[oops")):
        (tmp_path / f"{name}.toml").write_text(text)
    (tmp_path / "notes.txt").write_text("no axis")
    (tmp_path / "base.toml").write_text('[guide]\nseries = "HG"\n')
    found = selector.sweep(tmp_path, base=tmp_path / "base.toml")
    assert found.case.tolist() == ["a", "b", "c"]
    assert found.life_km[:2].tolist() == [life(), life(mass={"mass": 300})]
    assert "not valid TOML" in found.message[2]


@pytest.mark.skipif(sys.platform != "linux", reason="others refuse such a name")
def test_a_file_name_that_is_not_unicode(tmp_path):
    (tmp_path / os.fsdecode(b"caf\xe9.toml")).write_text(AXIS_FILE.format(10))
    assert selector.sweep(tmp_path).case.tolist() == ["caf?"]


def test_a_file_column_lies_between_the_base_and_the_cells(swept, tmp_path):
    (tmp_path / "x.toml").write_text(AXIS_FILE.format(300))
    found = swept("file,mass\nx.toml,\nx.toml,70\ngone.toml,\n")
    assert found.life_km[:2].tolist() == [life(mass={"mass": 300}), life(mass={"mass": 70})]
    assert "no such file" in found.message[2]


def test_a_trace_is_found_beside_the_file_that_names_it(swept, tmp_path):
    (tmp_path / "shared").mkdir()
    base = tmp_path / "shared" / "base.toml"
    base.write_text('[motion]\ntrace = "t.csv"\ncycles_per_minute = 30\n')
    (tmp_path / "shared" / "t.csv").write_text(TRACE)
    (tmp_path / "own.csv").write_text(TRACE)
    (tmp_path / "x.toml").write_text('name = "x"\n')
    found = swept("file,trace\nx.toml,\n,own.csv\n", base)
    assert found.life_km.tolist() == [pytest.approx(selector.select(base).best.life_km)] * 2


def test_a_loaded_axis_is_a_base_like_its_file():
    values = BASE | {"motion": dict(MOTION)}
    axis = pickle.loads(pickle.dumps(selector.load_axis(values)))
    values["motion"]["accel"] = 50
    found = selector.sweep(pd.DataFrame({"stroke": [900], "speed": [1.5]}), base=axis)
    assert found.life_km[0] == life(motion=MOTION | {"stroke": 900, "speed": 1.5})


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import pandas as pd, selector\n"
        "print('started')\n"
        "cases = pd.DataFrame({'mass': range(1, 2101)})\n"
        f"print(len(selector.sweep(cases, base={BASE!r}, workers=2)))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("started\n2100\n", "")


@pytest.mark.parametrize(
    "options",
    [{"top": 0}, {"workers": 0}, {"by": "colour"}, {"all": True, "top": 2}, {"base": 5}],
    ids=str,
)
def test_bad_arguments(options):
    with pytest.raises(selector.InputError):
        selector.sweep(pd.DataFrame({"mass": [1]}), **{"base": BASE} | options)


@pytest.mark.parametrize(("header", "warns"), [("Tool mass", True), ("Downloaded", False)])
def test_an_unused_column_of_loads_draws_a_warning(header, warns):
    cases = pd.DataFrame({"mass": [5], header: [40], "stroke": 300, "speed": 0.2})
    alerts = selector.sweep(cases, base={"guide": {"series": "HG"}}).attrs["alerts"]
    assert any(header in alert for alert in alerts) == warns
