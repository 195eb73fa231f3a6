"""The reports as headless Chromium lays them out and prints them."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from report.reports import SAMPLES

PRINTABLE_WIDTH_PX = 180 / 25.4 * 96
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def tool(name, *arguments):
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not on PATH")
    command = [path, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    return done.stdout


def chromium(folder, page, *flags):
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={folder / 'profile'}"
    return tool("chromium", *FLAGS, *as_root, profile, *flags, page.as_uri())


def test_nothing_overflows_overlaps_or_is_cut_off(sample, tmp_path):
    # A report forbids scripts, so their bodies are measured in a page that does not.
    style = re.search(r"<style>.*?</style>", sample("select").html, re.S)[0]
    bodies = "".join(
        f'<div class="sample" data-name="{name}">'
        f"{re.search(r'<body>(.*)</body>', sample(name).html, re.S)[1]}</div>"
        for name in SAMPLES
    )
    script = Path(__file__).with_name("measure.js").read_text()
    page = tmp_path / "all.html"
    page.write_text(
        f'<!DOCTYPE html><meta charset="utf-8">{style}{bodies}<script>{script}</script>', "utf-8"
    )
    dom = chromium(tmp_path, page, "--window-size=1000,800", "--dump-dom")
    found = json.loads(html.unescape(re.search(r'<pre id="faults">(.*?)</pre>', dom, re.S)[1]))
    widths = {name: faults.pop("width") for name, faults in found.items()}
    assert widths == pytest.approx(dict.fromkeys(SAMPLES, PRINTABLE_WIDTH_PX), abs=1)
    assert {name: faults for name, faults in found.items() if any(faults.values())} == {}


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("select", "PASS THK SRS9XM, 2 rails × 2 blocks"), ("hostile select", "PASS maker<script>")],
)
def test_it_prints_on_a4_with_the_verdict_first(sample, tmp_path, name, verdict):
    pdf = tmp_path / "report.pdf"
    chromium(tmp_path, sample(name).path, "--no-pdf-header-footer", f"--print-to-pdf={pdf}")
    assert "(A4)" in tool("pdfinfo", pdf)
    pages = [" ".join(page.split()) for page in tool("pdftotext", "-raw", pdf, "-").split("\f")]
    assert verdict in pages[0]
    assert "From above the table" in " ".join(pages[:2])
    assert "Calculated by selector" in pages[-2]
