"""The files of examples/published, run through the command line."""

from functools import cache

from support import EXAMPLES, run_json

PUBLISHED = EXAMPLES / "published"
PHASES = ("accelerating", "steady", "braking")
WITHOUT_WORK = "force.work.force=0,0,0"
WORK_ALONE = "deflection.relative_to=return"


@cache
def checked(part, example, *settings):
    flags = [word for setting in settings for word in ("--set", setting)]
    path = PUBLISHED / f"{example}.toml"
    return run_json("check", part, path, "--catalog", PUBLISHED / "parts.csv", *flags)


def block(sheet, x, y):
    """The block on the given sides of the centre: −1, 0 or 1 for each."""

    def side(length):
        return (length > 0) - (length < 0)

    (found,) = [b for b in sheet["blocks"] if (side(b["x_mm"]), side(b["y_mm"])) == (x, y)]
    return found


def column(one_block, key, move="forward"):
    return [phase[key] for phase in one_block["phases"] if phase["move"] == move]
