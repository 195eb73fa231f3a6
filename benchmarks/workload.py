"""The varied cases that the sweep is measured on."""

from pathlib import Path

import numpy as np
import pandas as pd

import selector

BASE = "[layout]\nrails = [1, 2]\nblocks_per_rail = [1, 2, 3]\n"
FREE_SPANS = BASE + 'block_span = "50:600"\nrail_span = "40:500"\n'
LAYOUTS = [(rails, blocks) for rails in (1, 2) for blocks in (1, 2, 3)]


def varied_cases(count: int, seed: int = 1) -> pd.DataFrame:
    """2 kg to 1 t, with offsets and spans that grow with the mass as a machine's do."""
    random = np.random.default_rng(seed)

    def spread(least: float, most: float) -> np.ndarray:
        return np.exp(random.uniform(np.log(least), np.log(most), count))

    mass = spread(2, 1000)
    scale = 40 * np.cbrt(mass)
    return pd.DataFrame(
        {
            "case": [f"axis {number}" for number in range(count)],
            "mass": mass.round(2),
            "x": (random.uniform(-0.5, 0.5, count) * scale).round(),
            "y": (random.uniform(-0.5, 0.5, count) * scale).round(),
            "z": (random.uniform(0.1, 1.0, count) * scale).round(),
            "mounting": random.choice(["horizontal", "wall", "vertical"], count),
            "stroke": spread(100, 2500).round(),
            "speed": random.uniform(0.1, 2.0, count).round(2),
            "accel": random.uniform(1, 20, count).round(1),
            "block_span": (60 + random.uniform(0.5, 2.0, count) * scale).round(),
            "rail_span": (50 + random.uniform(0.5, 2.0, count) * scale).round(),
            "life": spread(5_000, 50_000).round(-2),
        }
    )


def write_workload(folder: Path, count: int) -> tuple[Path, Path]:
    """The table of cases and its base file."""
    cases, base = folder / f"cases-{count}.csv", folder / "base.toml"
    varied_cases(count).to_csv(cases, index=False)
    base.write_text(BASE)
    return cases, base


def write_price_list(path: Path) -> Path:
    """Every part, with two price breaks; half of them have a limited stock."""
    parts, random = selector.load_catalog().parts, np.random.default_rng(1)
    block = 8 + 0.4 * parts.C_N**0.55 * random.uniform(0.8, 1.25, len(parts.part))
    stock = np.where(random.random(len(block)) < 0.5, random.integers(8, 80, len(block)), None)
    breaks = [
        pd.DataFrame(
            {
                "part": parts.maker + " " + parts.series + " " + parts.part,
                "min_quantity": least,
                "block_price": (share * block).round(2),
                "rail_price_per_m": (1.5 * share * block).round(2),
                "stock": stock,
                "currency": "EUR",
            }
        )
        for least, share in ((1, 1.0), (10, 0.9), (50, 0.78))
    ]
    pd.concat(breaks).to_csv(path, index=False)
    return path
