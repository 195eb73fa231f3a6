"""Machines whose axes share nothing but parts."""

import json

from samples import random_axis


def family(folder, seeds, quantity=1, **top):
    axes = []
    for seed in seeds:
        (folder / f"{seed}.json").write_text(json.dumps(random_axis(seed)))
        axes.append({"file": str(folder / f"{seed}.json"), "quantity": quantity})
    return {"axis": axes, **top}
