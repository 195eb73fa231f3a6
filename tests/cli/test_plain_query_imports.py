"""What the plain query must not wait for. benchmarks/startup.py measures what it does."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

QUERY = "select --life 20000h --mass 45kg --at 30,0,60 --stroke 700 --speed 0.5m/s --accel 5"
LIBRARIES = "pandas scipy pulp highspy pyarrow matplotlib jinja2 starlette tomlkit tomllib json"
OF_NUMPY = "ma random polynomial fft"
OF_OURS = (
    "batch machine web output.report files.tables axis_file.machine traces.reader catalog.user "
    "catalog.prices model.machine catalog.names.code_reader traces.reduction explain.check "
    "search.best_first search.bounds.bounds explain.remedies"
)


def test_it_imports_only_what_it_needs():
    script = (
        "import atexit, sys; from selector.cli.main import main\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    command = [sys.executable, "-c", script, *QUERY.split()]
    done = subprocess.run(command, capture_output=True, check=True, cwd=Path(__file__).parents[2])
    imported = set(done.stderr.decode().split())
    unwanted = set(LIBRARIES.split())
    unwanted |= {f"numpy.{name}" for name in OF_NUMPY.split()}
    unwanted |= {f"selector.{name}" for name in OF_OURS.split()}
    assert "selector.explain.select" in imported
    assert all(find_spec(name) for name in unwanted if name.startswith("selector."))
    assert not unwanted & imported
