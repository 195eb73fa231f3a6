"""The drawing puts things where they are."""

import pytest
from report.reports import Report, labels, written

VIEWS = ("From above the table", "From the end")
AT = {"x": 70, "y": 40, "z": 90}


def drawn(folder, **more):
    axis = {
        "mass": [{"name": "head", "mass": 20, "at": list(AT.values())}],
        "motion": {"stroke": 300, "speed": 0.2},
        "layout": {"rail_span": 160, "block_span": 200},
    }
    path = written(folder, "axis.json", axis | more)
    report = Report(folder / "report.html", "check", "HGH15CA", path)
    return report, *(report.pictures(view)[0] for view in VIEWS)


def shapes(svg, tag, style):
    return [shape for shape in svg.iter(tag) if shape.get("class") == style]


def point(shape, x, y):
    return complex(float(shape.get(x)), float(shape.get(y)))


def run_of(line):
    return point(line, "x2", "y2") - point(line, "x1", "y1")


def frame(svg, names):
    """A function from the page to mm, read off the view's own axes and scale bar."""
    lines = shapes(svg, "line", "axis")
    bar_mm = next(float(text[:-3]) for text in labels(svg) if text.endswith(" mm"))
    scale = abs(run_of(shapes(svg, "line", "scale")[0])) / bar_mm
    for name, line in zip(names, lines, strict=True):
        label = next(text for text in svg.iter("text") if text.text == f"+{name}")
        assert abs(point(label, "x", "y") - point(line, "x2", "y2")) < 50

    def in_mm(place):
        ways = [run_of(line) / abs(run_of(line)) for line in lines]
        starts = [point(line, "x1", "y1") for line in reversed(lines)]
        return [((place - s) / way).real / scale for s, way in zip(starts, ways, strict=True)]

    return in_mm


@pytest.mark.parametrize("mounting", ["horizontal", "inverted", "wall", "vertical"])
def test_in_any_mounting_places_are_true_and_gravity_is_down(tmp_path, mounting):
    report, above, end = drawn(tmp_path, mounting=mounting)
    for svg, names in ((above, "xy"), (end, "yz")):
        mass = point(shapes(svg, "circle", "mass hollow")[0], "cx", "cy")
        assert frame(svg, names)(mass) == pytest.approx([AT[name] for name in names], abs=0.6)
        first, second = map(run_of, shapes(svg, "line", "axis"))
        assert (second / first).imag < 0, "the view is mirrored"
    arrows = [run_of(line) for svg in (above, end) for line in shapes(svg, "line", "gravity")]
    assert arrows and all(arrow.real == 0 and arrow.imag > 0 for arrow in arrows)
    in_mm = frame(above, "xy")
    for block, box in zip(report.json["blocks"], shapes(above, "rect", "block"), strict=True):
        corner, size = point(box, "x", "y"), point(box, "width", "height")
        place = [block["x_mm"], block["y_mm"]]
        assert in_mm(corner + size / 2) == pytest.approx(place, abs=0.6)
        extent = [abs(a - b) for a, b in zip(in_mm(corner), in_mm(corner + size), strict=True)]
        assert extent == pytest.approx([61.4, 34], abs=0.6)
        number = next(text for text in above.iter("text") if text.text == str(block["number"]))
        assert in_mm(point(number, "x", "y")) == pytest.approx(place, abs=8)


def test_forces_point_their_way_and_through_the_page(tmp_path):
    force = {"name": "cut", "force": [0, 0, -300], "at": [-50, -30, 60]}
    peak = {"name": "crash", "force": [500, 0, 0], "at": [0, 120, 30]}
    _, above, end = drawn(tmp_path, force=[force], peak=[peak])
    assert {"cut, 300 N ⊗", "crash, 500 N peak"} <= set(labels(above))
    assert {"cut, 300 N", "crash, 500 N peak ⊙"} <= set(labels(end))
    ring = point(shapes(above, "circle", "force hollow")[0], "cx", "cy")
    assert frame(above, "xy")(ring) == pytest.approx([-50, -30], abs=0.6)
    assert len(shapes(above, "line", "force hollow")) == 2
    assert run_of(shapes(end, "line", "force")[0]).imag > 10
    assert run_of(shapes(above, "line", "peak")[0]).real > 10


def test_the_drive_and_a_travelling_load_are_placed(tmp_path):
    mass = {"mass": 5, "at": [0, 20, 50], "at_end": [300, 20, 50]}
    _, above, _ = drawn(tmp_path, mass=[mass], drive={"y": -35, "z": 10})
    in_mm = frame(above, "xy")
    far = point(shapes(above, "circle", "path-end hollow")[0], "cx", "cy")
    assert in_mm(far) == pytest.approx([300, 20], abs=1.5)
    drive = point(shapes(above, "line", "drive")[0], "x1", "y1")
    assert in_mm(drive)[1] == pytest.approx(-35, abs=0.6)


def test_bushings_are_round_and_unknown_blocks_dashed(sample):
    end = sample("bushing").pictures(VIEWS[1])[0]
    bushing, shaft = (float(shapes(end, "circle", kind)[0].get("r")) for kind in ("block", "rail"))
    assert bushing / shaft == pytest.approx(32 / 20, rel=0.02)
    report = sample("no dimensions")
    assert len(shapes(report.pictures(VIEWS[0])[0], "rect", "block nominal")) == 2
    assert "outline is not to scale" in report.text


def test_a_crowd_of_loads_gets_tags_and_a_key(sample):
    report = sample("crowded")
    for view in VIEWS:
        tags = [text for text in labels(report.pictures(view)[0]) if text[0] in "mFM"]
        assert sum(tag[1].isdigit() for tag in tags) == 24
    assert "m1 part 13, 14 kg" in report.text
    assert "Not drawn: 5 smaller loads." in report.text
