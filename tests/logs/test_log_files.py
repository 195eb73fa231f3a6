"""Logs as drives and scopes write them. Each holds 400 mm out and back at 1.5 m/s and 20 m/s²."""

import os

import numpy as np
import pytest
from logs.recorder import logged, out_and_back, write
from pytest import approx
from support import run, run_json

import selector
from selector.axis_file.writer import axis_document
from selector.files.tables import plain_rows, reader
from selector.traces import reader as trace_reader

TIME, POSITION = logged(out_and_back())
SPEED = np.gradient(POSITION, TIME)  # mm/s
ROWS = np.arange(len(TIME))


def read(path, **keys):
    return selector.load_axis(
        {"mass": [{"mass": 5, "at": [0, 0, 50]}], "motion": {"trace": str(path), **keys}}
    )


def is_the_motion(axis):
    trace = axis.motion.trace
    found = trace.stroke_mm, trace.top_speed, trace.top_accel, trace.seconds
    return found == approx((400, 1.5, 20, TIME[-1]), rel=0.02)


def refusal(path, **keys):
    with pytest.raises(selector.InputError) as caught:
        read(path, **keys)
    return str(caught.value)


@pytest.mark.parametrize(
    "header",
    [
        "Time,ActPos",
        "t [s],joint.0.pos-fb",
        "Zeit,Istposition",
        "Zeit [s],X Lageistwert [mm]",
        "timestamp,Axes.Axis 1.fActPosition",
        "Time (s),Actual position (mm)",
        "time_s,pos_cmd_mm",
    ],
)
def test_the_usual_names(tmp_path, header):
    assert is_the_motion(read(write(tmp_path / "a.csv", header, TIME, POSITION)))


def test_the_measured_position_is_preferred_and_errors_are_no_positions(tmp_path):
    header = "time [us],SetPos,PosDiff,ActPos_m,speed (rpm)"
    axis = read(write(tmp_path / "a.csv", header, TIME * 1e6, ROWS, ROWS, POSITION / 1000, ROWS))
    assert is_the_motion(axis)
    assert "Trace columns not used: 'SetPos', 'PosDiff', 'speed (rpm)'." in axis.notes


def test_a_scope_export_with_a_block_of_rows_for_each_channel(tmp_path):
    head = (
        "Name\tScope 1\nFile\tC:\\x.csv\n\nName\tActVelo\tName\tActPos\n"
        "SymbolComment\t\tSymbolComment\tposition\nSampleTime[ms]\t1\tSampleTime[ms]\t1\n"
        "Unit\t(None)\tUnit\tm\n"
    )
    columns = ROWS, SPEED, ROWS, POSITION / 1000
    path = write(tmp_path / "a.csv", head, *columns, delimiter="\t", footer="EOF")
    path.write_text(path.read_text().replace(".", ","))
    axis = read(path)
    assert is_the_motion(axis) and not selector.check("MGN12H", axis).alerts


def test_a_faster_channel_with_its_own_times_keeps_its_peak(tmp_path):
    lines = ["t [ms],ActPos,t [ms],Fz"]
    for row in range(2 * len(TIME) - 1):
        slow = f"{row},{POSITION[row]}" if row < len(TIME) else ","
        lines.append(f"{slow},{row / 2},{-900 if row == 301 else -100}")
    (tmp_path / "a.csv").write_text("\n".join(lines))
    axis = read(tmp_path / "a.csv")
    assert is_the_motion(axis) and axis.motion.trace.rows.wrench[2].min() == -900


@pytest.mark.parametrize(
    "line",
    [
        "Sampling period is 1000000 ns",
        "# sample rate: 1 kHz",
        "Sample time (ms);1",
        "Abtastzeit;0,001;s",
    ],
)
def test_a_sampling_period_in_place_of_times(tmp_path, line):
    path = write(tmp_path / "a.csv", f"{line}\npos-fb;vel-cmd", POSITION, SPEED, delimiter=";")
    assert is_the_motion(read(path))


def test_a_log_with_no_times_needs_a_sample_time(tmp_path):
    path = write(tmp_path / "a.csv", "ActPos", POSITION)
    assert "motion.sample_time" in refusal(path, cycles_per_minute=30)
    assert "Did you mean '1 ms'" in refusal(path, sample_time=1)
    assert is_the_motion(read(path, sample_time="1 ms"))


def test_other_names_are_listed_and_can_be_given_with_their_units(tmp_path):
    path = write(tmp_path / "a.csv", "Ch1,Ch2 [counts]", ROWS, np.round(POSITION / 0.002))
    assert all(word in refusal(path) for word in ("'Ch1', 'Ch2 [counts]'", "motion.columns"))
    assert "Did you mean 'Ch1'" in refusal(path, columns={"position": "Ch3"})
    axis = read(path, columns={"time": "ch1 (ms)", "position": "Ch2 (0.002 mm)"})
    assert is_the_motion(axis) and is_the_motion(selector.load_axis(axis_document(axis)))


def test_two_axes_in_one_log_are_not_guessed_between(tmp_path):
    path = write(tmp_path / "a.csv", "time,X.ActPos,Y.ActPos", TIME, ROWS, POSITION)
    assert "could both be the position" in refusal(path)
    flags = "--mass", 5, "--trace", path, "--set", "motion.columns.position=Y.ActPos"
    printed = " ".join(run("check", "MGN12H", *flags).stdout.split())
    assert "at up to 1.5 m/s and 20 m/s²" in printed


def test_bare_numbers_that_may_be_in_another_unit(tmp_path):
    path = tmp_path / "a.csv"
    assert "1 s or 1 ms apart" in refusal(write(path, "time,position", ROWS, POSITION))
    assert "(mm/s)" in refusal(write(path, "time,velocity", TIME, SPEED))
    assert "If it is in m" in str(read(write(path, "time,pos", TIME, POSITION / 1000)).notes)
    in_inches = write(path, "time,pos,speed (mm/s)", TIME, POSITION / 25.4, SPEED)
    assert "does not agree" in str(read(in_inches).notes)


@pytest.mark.parametrize(
    ("loads", "missing", "unused"),
    [("Fy,Fz,Mx,My,Mzz", "Mz", "'Mzz'"), ("Force Z", "Fy, Fz, Mx, My, Mz", "'Force Z'")],
)
def test_a_misnamed_load_column_is_named_at_the_top(tmp_path, loads, missing, unused):
    columns = [ROWS] * len(loads.split(","))
    path = write(tmp_path / "a.csv", f"time,position,{loads}", TIME, POSITION, *columns)
    (alert,) = run_json("check", "MGN12H", "--mass", 5, "--trace", path)["alerts"]
    assert f"no column {missing}," in alert and unused in alert


def test_a_motion_log_needs_a_load(tmp_path):
    result = run("select", "--trace", write(tmp_path / "a.csv", "time,position", TIME, POSITION))
    assert result.exit_code == 2 and "--mass" in result.stderr


def test_g_code_is_told_to_log_the_axis(tmp_path):
    (tmp_path / "part.nc").write_text("%\nG21 G90\nN10 G0 X0 Y0\nN20 G1 X120.5 F3000\nM30\n")
    assert "Log the axis" in refusal(tmp_path / "part.nc")


def test_the_flag_is_relative_to_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "axes").mkdir()
    (tmp_path / "axes/x.toml").write_text("[[mass]]\nmass = 5\nat = [0, 0, 50]\n")
    write(tmp_path / "a.csv", "time,position", TIME, POSITION)
    monkeypatch.chdir(tmp_path)
    assert run("check", "HGH20CA", "axes/x.toml", "--trace", "a.csv").exit_code == 0


def test_keys_for_a_trace_are_refused_without_one():
    result = run("select", "--mass", 5, "--stroke", 90, "--speed", 0.1, "--set", "sample_time=1ms")
    assert result.exit_code == 2 and "--trace" in result.stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("\n", "\r\n"),
        (";", "\t"),
        (".", ","),
        ("\n0.5;", "\n\n# resumed\n0.5;"),
        ("\n0.5;", "\n500 ms;"),
        ("\n0.5;", "\nnan;"),
        ("\n0.5;", "\n;"),
        ("\n0.5;", "\n0.4;"),
        ("\n0.5;", "\n0.5;7;"),
    ],
)
def test_the_quick_way_through_a_long_file_reads_the_same(tmp_path, monkeypatch, old, new):
    path = write(tmp_path / "a.csv", "Run 7\nt;pos\ns;m", TIME, POSITION / 1000, delimiter=";")
    text = path.read_text().replace(old, new)

    def outcome(name):
        (tmp_path / name).write_bytes(text.encode())
        try:
            return read(tmp_path / name).motion.trace.rows.position_mm.tolist()
        except selector.InputError as error:
            return str(error).replace(name, "")

    slow = outcome("slow.csv")
    monkeypatch.setattr(reader, "LONG_TEXT", 0)
    monkeypatch.setattr(plain_rows, "_SAMPLE", 500)
    monkeypatch.setattr(plain_rows, "_BLOCK_CHARACTERS", 3000)
    if "0.5" not in old:
        monkeypatch.setattr(reader, "gather_rows", None)
    assert outcome("quick.csv") == slow


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("speed", ["slow", "fast"]),
        ("angle", ["", "3"]),
        ("timestamp", ["12:00", "12:01"]),
        ("t2", ["9", "8"]),
    ],
)
def test_a_trace_of_loads_opens_whatever_its_other_columns_hold(tmp_path, header, cells):
    rows = [f"{cell},{100 * row},0,-50,0,0,0" for row, cell in enumerate(cells)]
    (tmp_path / "a.csv").write_text("\n".join([f"{header},position,Fy,Fz,Mx,My,Mz", *rows]))
    axis = read(tmp_path / "a.csv", cycles_per_minute=5)
    assert axis.motion.trace.rows.wrench[2].tolist() == [-50, -50]
    assert f"column {header}" in selector.check("HGH20CA", axis).alerts[0]


@pytest.mark.parametrize("date", ["", "2026-01-02T", "02.01.2026 "])
def test_times_of_day_across_midnight(tmp_path, date):
    seconds = (86_399.75 + TIME) % 86_400
    rows = (
        f"{date}{s // 3600:02.0f}:{s // 60 % 60:02.0f}:{s % 60:09.6f},{x}"
        for s, x in zip(seconds.round(6), POSITION, strict=True)
    )
    (tmp_path / "a.csv").write_text("\n".join(["timestamp,position", *rows]))
    assert is_the_motion(read(tmp_path / "a.csv"))


def test_a_plots_x_axis_is_the_time(tmp_path):
    path = write(tmp_path / "a.csv", "X(ms),Axis_1.ActualPosition(mm)", 1000 * TIME, POSITION)
    assert is_the_motion(read(path))


def test_a_large_old_log_is_read_once_until_it_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(trace_reader, "_LARGE_BYTES", 0)
    monkeypatch.setattr(trace_reader, "_SETTLED_S", -60)
    path = tmp_path / "log.csv"

    def read():
        return trace_reader.read_trace(str(path), trace_reader.Options())[0]

    path.write_text("time,position\n0,0\n1,50\n2,0\n")
    os.utime(path, (1e9, 1e9))
    assert read() is read() and read().stroke_mm == 50
    path.write_text("time,position\n0,0\n1,70\n2,0\n")
    assert read().stroke_mm == 70


def test_a_log_of_several_axes_says_which_was_read(tmp_path):
    path = write(tmp_path / "a.csv", "time,X,Y", TIME, POSITION / 10, POSITION)
    assert 'position="Y"' in selector.check("HGH20CA", read(path)).alerts[0]
    named = read(path, columns={"position": "Y"})
    assert is_the_motion(named)
    assert not selector.check("HGH20CA", named).alerts


def test_counts_are_told_how_to_give_their_size(tmp_path):
    path = write(tmp_path / "a.csv", "time,ActPos (counts)", TIME, 200 * POSITION)
    assert 'motion.columns.position="ActPos (0.005 mm)"' in refusal(path)
    assert is_the_motion(read(path, columns={"position": "ActPos (0.005 mm)"}))
