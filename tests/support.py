"""What many tests share."""

import json
from pathlib import Path

from click.testing import CliRunner

from selector.cli.main import cli

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"


def run(*arguments):
    """Run the command line in this process. A traceback fails the test."""
    return CliRunner().invoke(cli, [str(word) for word in arguments], catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code in (0, 1), result.stderr
    return json.loads(result.stdout, parse_constant=_refuse_constant)


def _refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")
