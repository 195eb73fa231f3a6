"""The snapshot of the built-in catalog may save time, and must never change an answer."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from selector.catalog import builtin, snapshot
from selector.catalog.load import fingerprint
from selector.model.columns import numbered

ROOT = Path(__file__).parents[2]
PARSED = builtin.parsed_catalog()


class Store:
    """A snapshot that is made from one source file, and how often it had to be parsed."""

    def __init__(self, folder):
        self.path, self.source = folder / "cache" / "snapshot", folder / "source.csv"
        self.source.write_text("1000")
        self.parses = 0

    def load(self):
        return snapshot.kept_at(str(self.path), snapshot.stamps([str(self.source)]), self._parse)

    def _parse(self):
        self.parses += 1
        return PARSED


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(snapshot, "SETTLING_NS", 0)
    return Store(tmp_path)


def test_it_gives_back_all_that_was_parsed(store):
    store.load()
    kept = store.load()
    assert store.parses == 1
    assert fingerprint(kept) == fingerprint(PARSED)
    for name, parsed in vars(PARSED).items():
        if name not in ("parts", "preloads"):
            assert repr(getattr(kept, name)) == repr(parsed)
            continue
        columns = vars(getattr(kept, name))
        assert {n: c.dtype for n, c in columns.items()} == {
            n: c.dtype for n, c in vars(parsed).items()
        }
        assert not any(column.flags.writeable for column in columns.values())


def test_a_changed_or_missing_source_is_parsed_again(store):
    store.load()
    os.utime(store.source, (1e9, 1e9))
    store.load()
    store.source.write_text("10000")
    os.utime(store.source, (1e9, 1e9))
    store.load()
    store.source.unlink()
    store.load()
    assert store.parses == 4


def test_a_file_that_was_only_just_changed_is_not_kept(store, monkeypatch):
    monkeypatch.setattr(snapshot, "SETTLING_NS", 3600 * 10**9)
    assert store.load() is PARSED
    assert not store.path.exists()


@pytest.mark.parametrize(
    "spoilt",
    [
        lambda whole: b"",
        lambda whole: bytes(4),
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:99_999] + bytes([whole[99_999] ^ 1]) + whole[100_000:],
    ],
)
def test_a_spoilt_snapshot_is_replaced(store, spoilt):
    store.load()
    store.path.write_bytes(spoilt(store.path.read_bytes()))
    assert store.load() is PARSED
    assert store.load() is not PARSED
    assert os.listdir(store.path.parent) == ["snapshot"]


def test_a_place_that_cannot_be_written_is_passed_over(store):
    store.path.parent.write_text("a file where the folder should be")
    assert store.load() is store.load() is PARSED


def test_every_module_that_parses_is_stamped():
    script = (
        "import sys, selector.catalog.builtin as builtin; builtin.parsed_catalog()\n"
        "print(*(n for n, m in sys.modules.items() if not hasattr(m, '__path__')))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, cwd=ROOT)
    used = {name for name in done.stdout.decode().split() if name.startswith("selector.")}
    no_say = {"selector.errors", "selector.version", "selector.files.overwriting"}
    assert used - no_say == set(builtin.PARSING_MODULES)


def test_an_edit_to_the_data_or_the_code_shows_in_the_next_process(tmp_path):
    for folder in ("selector", "catalogs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    script = (
        "from selector.catalog import builtin, snapshot; snapshot.SETTLING_NS = 0\n"
        "parse = builtin.parsed_catalog\n"
        "builtin.parsed_catalog = lambda: print('parsed') or parse()\n"
        "print(*builtin.builtin_catalog().sources)"
    )

    def printed():
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    def add(name, text):
        path = tmp_path / name
        path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")

    assert printed() == ["parsed", *PARSED.sources]
    assert printed() == [*PARSED.sources]
    heading = (ROOT / "catalogs/sources.csv").read_text(encoding="utf-8").partition("\n")[0]
    add("catalogs/sources.csv", "new" + "," * heading.count(",") + "\n")
    assert printed() == ["parsed", *PARSED.sources, "new"]
    add("selector/catalog/builtin.py", "source_titles = lambda: {'other': ''}\n")
    assert printed() == ["parsed", "other"]


@pytest.mark.parametrize("count", [0, 1, 200])
def test_rows_share_a_number_just_where_they_are_equal(count):
    random = np.random.default_rng(count)
    texts = random.choice(np.array(["", "a", "b"], object), (2, count))
    columns = [texts[0], random.integers(-2, 2, count) / 2, texts[1]]
    equal = np.all([column[:, None] == column for column in columns], axis=0)
    numbers = numbered(*columns)
    assert ((numbers[:, None] == numbers) == equal).all()
