"""Logs as drives and scopes write them. Each holds 400 mm out and back at 1.5 m/s and 20 m/s²."""

import os
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from logs.recorder import HEADER, logged, out_and_back, write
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
    assert '"pos (m)"' in refusal(write(path, "time,pos", TIME, POSITION / 1000))
    assert '"pos (um)"' in refusal(write(path, "time,pos", TIME, POSITION * 1000))
    assert "20 s or 20 ms" in refusal(write(path, "time,pos", ROWS[::20], POSITION[::20]))
    assert '"time (ms)"' in refusal(write(path, "time,pos (mm)", ROWS / 20, POSITION / 10_000))
    in_inches = write(path, "time,pos,speed (mm/s)", TIME, POSITION / 25.4, SPEED)
    assert "does not agree" in str(read(in_inches).notes)


@pytest.mark.parametrize(
    ("loads", "missing", "unused"),
    [("Fy,Fz,Mx,My,Mzz", "Mz", "'Mzz'"), ("Force Z", "Fy, Fz, Mx, My, Mz", "'Force Z'")],
)
def test_a_misnamed_load_column_is_named_at_the_top(tmp_path, loads, missing, unused):
    columns = [ROWS] * len(loads.split(","))
    path = write(tmp_path / "a.csv", f"{HEADER},{loads}", TIME, POSITION, *columns)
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

    path.write_text(f"{HEADER}\n0,0\n10,50\n20,0\n")
    os.utime(path, (1e9, 1e9))
    assert read() is read() and read().stroke_mm == 50
    path.write_text(f"{HEADER}\n0,0\n10,70\n20,0\n")
    assert read().stroke_mm == 70


def test_a_log_of_several_axes_says_which_was_read(tmp_path):
    path = write(tmp_path / "a.csv", "time (s),X (mm),Y (mm)", TIME, POSITION / 10, POSITION)
    assert 'position="Y (mm)"' in selector.check("HGH20CA", read(path)).alerts[0]
    named = read(path, columns={"position": "Y"})
    assert is_the_motion(named)
    assert not selector.check("HGH20CA", named).alerts


def test_counts_are_told_how_to_give_their_size(tmp_path):
    path = write(tmp_path / "a.csv", "time,ActPos (counts)", TIME, 200 * POSITION)
    assert 'motion.columns.position="ActPos (0.005 mm)"' in refusal(path)
    assert is_the_motion(read(path, columns={"position": "ActPos (0.005 mm)"}))


def alerts(path, **keys):
    return selector.check("HGH20CA", read(path, **keys)).alerts


@pytest.mark.parametrize(
    ("header", "assumed"),
    [
        ("time,pos (mm)", "'time' is read in s."),
        ("time (s),pos", "'pos' is read in mm."),
        ("time,pos", "'time' is read in s and 'pos' is read in mm."),
        ("time (s),pos,speed", "'pos' is read in mm."),
        ("time (s),pos,speed (mm/s)", None),
        ("time (s),pos (mm),speed", None),
    ],
)
def test_an_assumed_unit_is_said_at_the_top_unless_a_column_bears_it_out(tmp_path, header, assumed):
    columns = (TIME, POSITION, SPEED)[: header.count(",") + 1]
    said = alerts(write(tmp_path / "a.csv", header, *columns))
    assert [assumed in alert for alert in said] == ([True] if assumed else [])


@pytest.mark.parametrize("in_a_second", [1, 1e3, 1e6, 1e9])
def test_time_stamps_since_1970_show_their_unit(tmp_path, in_a_second):
    stamps = (1.8e9 + TIME) * in_a_second
    path = write(tmp_path / "a.csv", "%time,pos (mm)", stamps, POSITION, digits="%.6f")
    assert is_the_motion(read(path)) and not alerts(path)


@pytest.mark.parametrize(("modulo", "every"), [(360, 1), (100, 1), (360, 5)])
def test_a_position_that_wraps_round_is_refused_by_its_jump(tmp_path, modulo, every):
    path = write(tmp_path / "a.csv", HEADER, TIME[::every], (POSITION[::every] + 5) % modulo)
    assert f"jumps by {modulo} mm" in refusal(path)


def test_homing_in_the_log_is_refused_by_its_jump(tmp_path):
    path = write(tmp_path / "a.csv", HEADER, TIME, POSITION - 25 * (TIME > 0.4))
    assert "jumps by 25 mm from one row to the next, at 0.4 s" in refusal(path)


def dated(start, form, seconds=TIME):
    return [(start + timedelta(seconds=float(each))).strftime(form) for each in seconds]


@pytest.mark.parametrize("hour", [11, 12, 23])
@pytest.mark.parametrize(
    "form", ["%m/%d/%Y %I:%M:%S.%f %p", "%I:%M:%S.%f%p", "%d-%b-%Y %H:%M:%S.%f", "%FT%T.%f+02:00"]
)
def test_clocks_of_12_and_24_hours_across_noon_one_and_midnight(tmp_path, form, hour):
    stamps = dated(datetime(2026, 3, 9, hour, 59, 59, 800_000), form)
    rows = (f"{stamp},{x}" for stamp, x in zip(stamps, POSITION, strict=True))
    (path := tmp_path / "a.csv").write_text("\n".join(["timestamp,position (mm)", *rows]))
    assert is_the_motion(read(path)) and not alerts(path)


def test_a_long_pause_with_no_rows_is_named(tmp_path):
    path = write(tmp_path / "a.csv", HEADER, TIME + 3600 * (TIME > 0.4), POSITION)
    assert "no rows for 3,600 s" in alerts(path)[0]


@pytest.mark.parametrize(("delimiter", "mark"), [(";", "."), (";", ","), ("\t", "."), ("\t", ",")])
def test_three_places_all_through_a_log_are_decimals(tmp_path, delimiter, mark):
    keys = {"digits": ["%d", "%.3f"], "delimiter": delimiter}
    path = write(tmp_path / "a.csv", f"t [ms]{delimiter}ActPos [mm]", ROWS, 40 + POSITION, **keys)
    path.write_text(path.read_text().replace(".", mark))
    assert is_the_motion(read(path)) and not alerts(path)


def test_three_places_that_could_be_thousands_draw_a_warning(tmp_path):
    keys = {"digits": ["%d", "%.3f"], "delimiter": ";"}
    path = write(tmp_path / "a.csv", "t [ms];ActPos [um]", ROWS, 40 + POSITION, **keys)
    assert "40.001 and the like are read as decimals" in alerts(path)[0]


def test_a_column_for_each_signal_with_one_filled_in_a_row(tmp_path):
    rows = [(t, f"{x / 1000:.7f},,") for t, x in zip(TIME, POSITION, strict=True)]
    rows += [(t, f",{-900 if row == 31 else -100},") for row, t in enumerate(TIME[::7] + 0.0004)]
    rows += [(t, ",,21.5") for t in TIME[::100]]
    lines = [f"{1.8e9 + t:.6f},{cells}" for t, cells in sorted(rows)]
    path = tmp_path / "a.csv"
    path.write_text("\n".join(["__time,/x/position/data,/cell/z,/room/data", *lines]))
    assert '"/x/position/data (m)"' in refusal(path)
    columns = {"position": "/x/position/data (m)"}
    assert is_the_motion(read(path, columns=columns)) and not alerts(path, columns=columns)
    axis = read(path, columns=columns | {"Fz": "/cell/z (N)"})
    assert is_the_motion(axis) and axis.motion.trace.rows.wrench[2].min() == approx(-900, rel=1e-3)


def test_a_load_that_stops_early_is_named_and_a_lone_empty_one_is_refused(tmp_path):
    def with_loads_in(rows):
        lines = (f"{TIME[r]},{POSITION[r]},0,{'-50' * (r in rows)},0,0,0" for r in range(len(TIME)))
        (tmp_path / "a.csv").write_text("\n".join([f"{HEADER},Fy,Fz,Mx,My,Mz", *lines]))
        return tmp_path / "a.csv"

    assert "'Fz' has no values for 0.483 s" in alerts(with_loads_in(range(500)))[0]
    assert "row 9, column Fz: the cell is empty" in refusal(with_loads_in(set(ROWS) - {7}))


def monitored(gap=" "):
    """EPICS's camonitor starts with each signal's last change, and may add an alarm state."""
    stamps = dated(datetime(2026, 3, 9, 23, 59, 59, 800_000), "%F %T.%f")
    lines = ["BL1:m1.RBV 2026-03-02 08:15:00.000000 0", "BL1:temp <undefined> 0 UDF INVALID"]
    for row, (stamp, x) in enumerate(zip(stamps, POSITION, strict=True)):
        lines.append(f"BL1:m1.RBV{gap}{stamp}{gap}{x:.4f}  ")
        lines += [f"BL1:temp{gap}{stamp}{gap}31.5 HIGH MINOR"] * (row % 50 == 0)
    return lines


@pytest.mark.parametrize("gap", [" ", "           ", "\t"])
def test_lines_of_name_date_time_and_value(tmp_path, gap):
    (path := tmp_path / "a.log").write_text("\n".join(monitored(gap)))
    assert is_the_motion(read(path))
    assert ["'BL1:m1.RBV' is read in mm" in alert for alert in alerts(path)] == [True]
    assert not alerts(path, columns={"position": "BL1:m1.RBV (mm)"})


def test_a_lost_signal_and_a_bad_line_are_named_by_their_rows(tmp_path):
    def with_line(line):
        lines = monitored()
        (tmp_path / "a.log").write_text("\n".join([*lines[:399], line, *lines[399:]]))
        return tmp_path / "a.log"

    lost = "BL1:m1.RBV 2026-03-10 00:00:00.190000 *** disconnected"
    assert "row 400: the log lost 'BL1:m1.RBV'" in alerts(with_line(lost))[0]
    assert "row 400: 'BL1:m1.RBV 20' is not" in refusal(with_line("BL1:m1.RBV 20"))
    assert "row 400, column BL1:m1.RBV" in refusal(with_line(lost.replace("*** d", "d")))


def test_a_table_of_times_names_and_values(tmp_path):
    lines = ["Run 7", "time (s),signal,value,unit"]
    for t, x in zip(TIME, POSITION, strict=True):
        lines += [f"{t:.3f},ActPos,{x / 1000:.7f},m", f"{t:.3f},Current,1.5,A"]
    (path := tmp_path / "a.csv").write_text("\n".join(lines))
    assert is_the_motion(read(path)) and not alerts(path)


def test_the_example_and_a_stored_log_draw_no_warning():
    root = Path(__file__).parents[2]
    for name in ("examples/servo-log.csv", "tests/promises/0.2.2/log.csv"):
        assert not alerts(root / name)
