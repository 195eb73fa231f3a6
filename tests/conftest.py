import os

from benchmarks.timing import hear_ctrl_c

hear_ctrl_c()
os.environ.pop("SELECTOR_STANDARDS", None)  # those of whoever runs the tests
