"""docs/method.md in plain scalar Python, sharing no code with the package.

It takes a part and an axis as dicts of bare numbers, with steady loads and a given layout.
"""

from itertools import product
from math import copysign, cos, hypot, inf, log, radians, sin, sqrt
from types import SimpleNamespace

G = 9.80665
CONTACT = {2: 0.81, 3: 0.72, 4: 0.66, 5: 0.61, 6: 0.60}


def gravity(axis):
    fixed = {"inverted": (0, 0, G), "wall": (0, -G, 0), "vertical": (-G, 0, 0)}
    if axis.get("mounting") in fixed:
        return fixed[axis["mounting"]]
    incline, bank = radians(axis.get("incline", 0)), radians(axis.get("bank", 0))
    return -G * sin(incline), -G * cos(incline) * sin(bank), -G * cos(incline) * cos(bank)


def phases(motion):
    """(move, mm, seconds, acceleration along x) of the way out and back."""
    stroke, up, down = motion["stroke"] / 1000, motion["accel"], motion["decel"]
    speed = min(motion["speed"], sqrt(2 * stroke * up * down / (up + down)))
    start, stop = speed**2 / (2 * up), speed**2 / (2 * down)
    steady = max(stroke - start - stop, 0)
    for move, way in (("forward", 1), ("return", -1)):
        yield move, 1000 * start, speed / up, way * up
        yield move, 1000 * steady, steady / speed, 0
        yield move, 1000 * stop, speed / down, -way * down


def wrench(axis, move, accel, extra=()):
    """Σ F and Σ r × F in N and N·mm; the drive's pull is in the moments."""
    gx, gy, gz = gravity(axis)
    loads = [
        {**m, "force": (m["mass"] * (gx - accel), m["mass"] * gy, m["mass"] * gz)}
        for m in axis.get("mass", ())
    ]
    loads = [f for f in (*loads, *axis.get("force", ()), *extra) if f.get("during", move) == move]
    force = [sum(load["force"][i] for load in loads) for i in range(3)]
    drive = axis.get("drive", {"y": 0, "z": 0})
    loads.append({"force": (-force[0], 0, 0), "at": (0, drive["y"], drive["z"])})
    moment = [0, 0, 0]
    for load, (i, j, k) in product(loads, ((0, 1, 2), (1, 2, 0), (2, 0, 1))):
        r, f = load["at"], load["force"]
        moment[i] += r[j] * f[k] - r[k] * f[j] + 1000 * load.get("moment", (0, 0, 0))[i]
    return force, moment


def spaced(count, span):
    return [span * (i / (count - 1) - 0.5) for i in range(count)] if count > 1 else [0]


class Guide:
    def __init__(self, part, layout):
        self.part = part
        self.rails, self.per_rail = layout["rails"], layout["blocks_per_rail"]
        xs = spaced(self.per_rail, layout.get("block_span"))
        self.blocks = list(product(xs, spaced(self.rails, layout.get("rail_span"))))
        self.close = self.per_rail > 1 and xs[1] - xs[0] < 1.25 * part["length_mm"]
        self.sum_xx = sum(x * x for x, _ in self.blocks)
        self.sum_yy = sum(y * y for _, y in self.blocks)

    def coefficient(self, name, static=False):
        part = self.part
        if name == "roll" and part["kind"] == "ball_spline":
            rating, torque = ("C0_N", "static") if static else ("C_N", "dynamic")
            return part[rating] / (1000 * part[f"torque_{torque}_Nm"])
        if f"E_{name}" in part:
            return part[f"E_{name}"]
        if f"{name}_Nm" in part:
            return part["C0_N"] / (1000 * part[f"{name}_Nm"])
        return self.coefficient(name.removesuffix("2")) / (2.9 if part["kind"] == "bushing" else 4)

    def sides(self, block, force, moment, static):
        (x, y), (_, fy, fz), (mx, my, mz), n = block, force, moment, len(self.blocks)
        up, lateral, in_radial, in_lateral = fz / n, fy / n, 0, 0
        if self.rails > 1:
            up += mx * y / self.sum_yy
        else:
            in_radial += self.coefficient("roll", static) * abs(mx) / n
        if self.per_rail > 1 and not self.close:
            up -= my * x / self.sum_xx
            lateral += mz * x / self.sum_xx
        else:
            pair = "2" * self.close
            in_radial += self.coefficient("pitch" + pair) * abs(my) / self.rails
            in_lateral += self.coefficient("yaw" + pair) * abs(mz) / self.rails
        lift, sideways = (
            self.part.get("static_" * static + name, self.part.get(name, 1))
            for name in ("lift_factor", "lateral_factor")
        )
        return (lift * up if up > 0 else -up) + in_radial, sideways * abs(lateral) + in_lateral

    def dynamic(self, block, force, moment, fw):
        sides = self.sides(block, force, moment, static=False)
        load = fw * (max(sides) + self.part.get("minor_share", 1) * min(sides))
        preload = self.part.get("preload_N", 0)
        if load < sqrt(8) * preload:
            load = preload * (1 + load / (sqrt(8) * preload)) ** 1.5
        return load / fw

    def static(self, block, force, moment):
        return sum(self.sides(block, force, moment, static=True))


def off_centre(force, moment, e):
    """The moments at their least size; one of zero comes with either sign."""
    choices = []
    for i, value in enumerate(moment):
        least = e * hypot(*(force[j] for j in range(3) if j != i))
        signed = abs(value) > 1e-9 * least
        choices.append([copysign(max(abs(value), least), value)] if signed else [least, -least])
    return list(product(*choices))


def solve(part, axis, *, displaced=False):
    guide, conditions = Guide(part, axis["layout"]), axis["conditions"]
    fw, p = conditions["load_factor"], 10 / 3 if part.get("rolling_element") == "roller" else 3
    cycle = list(phases(axis["motion"]))
    moving = [wrench(axis, move, accel) for move, _, _, accel in cycle]
    peaks = [
        wrench(axis, move, way * peak["accel"], [peak])
        for peak, move, way in product(axis.get("peak", ()), ("forward", "return"), (1, -1))
        if peak.get("during", move) == move
    ]

    def variants(loads, deciding_e):
        if not displaced:
            return [(force, [moment]) for force, moment in loads]
        e = 4 * (max(hypot(*force) for force, _ in deciding_e) / G) ** (1 / 3)
        return [(force, off_centre(force, moment, e)) for force, moment in loads]

    in_cycle = variants(moving, moving)
    every = in_cycle + variants(peaks, moving + peaks)
    travel, means, peak = sum(mm for _, mm, _, _ in cycle), {}, 0
    for block in guide.blocks:
        loads = [max(guide.dynamic(block, f, m, fw) for m in moments) for f, moments in in_cycle]
        total = sum(load**p * phase[1] for load, phase in zip(loads, cycle, strict=True))
        means[block], peak = (total / travel) ** (1 / p), max(peak, *loads)
    static = max(guide.static(b, f, m) for b in guide.blocks for f, ms in every for m in ms)
    derating = conditions.get("hardness_factor", 1) * conditions.get("temperature_factor", 1)
    derating *= CONTACT[guide.per_rail] if guide.close else 1
    a1 = 0.95 * (log(conditions.get("reliability", 0.9)) / log(0.9)) ** (2 / 3) + 0.05
    mean = max(means.values())
    life = a1 * (derating * part["C_N"] / (fw * mean)) ** p * part["rating_km"] if mean else inf
    seconds = sum(s for _, _, s, _ in cycle) + 2 * axis["motion"].get("dwell", 0)
    return SimpleNamespace(
        means=means,
        exponent=p,
        peak_load_N=peak,
        life_km=life,
        life_h=life / (travel * 1e-6 * 3600 / seconds),
        static_safety=derating * part["C0_N"] / static,
    )
