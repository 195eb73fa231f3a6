"""Logs of motions whose position is known in closed form."""

import numpy as np

HEADER = "time (s),position (mm)"


def trapezoids(moves, time_s):
    """Positions in mm, under moves as an axis file has them."""
    edges, accels = phases(moves)
    spans = np.diff(edges)
    starts = np.append(0, np.cumsum(accels * spans))
    places = np.append(0, np.cumsum(starts[:-1] * spans + accels * spans**2 / 2))
    phase = np.clip(np.searchsorted(edges, time_s, "right") - 1, 0, len(accels) - 1)
    since = time_s - edges[phase]
    return 1000 * (places[phase] + starts[phase] * since + accels[phase] * since**2 / 2)


def speeds(moves, time_s):
    """In mm/s."""
    return (trapezoids(moves, time_s + 1e-7) - trapezoids(moves, time_s)) / 1e-7


def phases(moves):
    """When each phase starts and the last one ends, and each one's acceleration."""
    spans, accels = [], []
    for move in moves:
        metres, way = abs(move["distance"]) / 1000, np.sign(move["distance"])
        up, down = move["accel"], move.get("decel", move["accel"])
        speed = min(move["speed"], np.sqrt(2 * metres / (1 / up + 1 / down)))
        steady = max(metres / speed - speed / up / 2 - speed / down / 2, 0)
        spans += [speed / up, steady, speed / down, move.get("dwell", 0)]
        accels += [way * up, 0, -way * down, 0]
    return np.append(0, np.cumsum(spans)), np.array(accels)


def out_and_back(stroke=400, speed=1.5, accel=20, dwell=0.15):
    move = {"speed": speed, "accel": accel, "dwell": dwell}
    return [move | {"distance": stroke}, move | {"distance": -stroke}]


def logged(moves, hertz=1000, step_mm=0.0, offset=0.3):
    """(time, position). `offset` shifts the clock and the encoder, by a share of their steps."""
    time = (np.arange(round(phases(moves)[0][-1] * hertz)) + offset) / hertz
    position = trapezoids(moves, time)
    if step_mm:
        position = np.floor(position / step_mm + offset) * step_mm
    return time - time[0], position


def write(path, header, *columns, digits="%.10g", delimiter=",", footer=""):
    table = np.column_stack(columns)
    np.savetxt(
        path, table, digits, delimiter, header=header, footer=footer, comments="", encoding="utf-8"
    )
    return path
