"""`selector serve`."""

from __future__ import annotations

import click

from selector.cli.axis_options import standards_option
from selector.cli.common_options import FILE_NAME

DEFAULT_PORT = 8745


@click.command("serve", short_help="Describe an axis on a page in your browser.")
@click.argument("axis_file", type=FILE_NAME, metavar="[AXIS.toml]", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=DEFAULT_PORT,
    metavar="N",
    help=f"The port is {DEFAULT_PORT} by default; 0 takes any that is free.",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@standards_option
def command(axis_file: str | None, port: int, no_browser: bool, standards: str | None) -> None:
    """Open a page in the browser, to describe an axis and see its answer.

    The page runs on this computer alone, and needs no network.

    \b
    Example:
      selector serve
    """
    import threading
    import webbrowser

    from selector.web.server import serve

    def announce(address: str) -> None:
        click.echo(f"The page is at {address}\nPress Ctrl-C to stop it.")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(axis_file, port, announce, standards or None)
    click.echo("Stopped.")
