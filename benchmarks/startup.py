"""The main query, as a whole process, against importing NumPy and click."""

import sys

from timing import SELECTOR, compare

QUERY = "--mass 45kg --at 30,0,60 --stroke 700 --speed 0.5m/s --accel 5"
MOST_MB = 150

if __name__ == "__main__":
    command = (*SELECTOR, "select", "--life", "20,000 h", *QUERY.split())
    quick, memory = compare(command, "numpy, click", most=2, rounds=31)
    sys.exit(not (quick and memory < MOST_MB))
