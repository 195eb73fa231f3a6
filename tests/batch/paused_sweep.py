"""The command line, made to stop after each finished chunk until a line comes in.

So a test can interrupt a real run at a known point, with no race against its end.
"""

import sys

from selector.batch.running import runner
from selector.cli.main import main
from selector.cli.progress import Progress

show = Progress.show


def show_and_wait(self, done):
    show(self, done)
    print(done, flush=True)
    sys.stdin.readline()


if __name__ == "__main__":
    runner.FEWEST_CASES = 1
    Progress.show = show_and_wait
    main()
