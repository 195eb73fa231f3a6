"""The whole catalog with both spans free, as a process, against importing scipy.optimize."""

import sys

from timing import SELECTOR, compare

QUERY = (
    "--mass 100kg --at 120,40,100 --stroke 700 --speed 0.5m/s --accel 5 "
    "--block-span 50:600 --rail-span 40:500"
)

if __name__ == "__main__":
    quick, _ = compare((*SELECTOR, "select", *QUERY.split()), "scipy.optimize", most=3, rounds=9)
    sys.exit(not quick)
