from benchmarks.timing import hear_ctrl_c

hear_ctrl_c()
