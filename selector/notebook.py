"""Results as tables in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


def html_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Escaped, and without the columns of which nothing is known."""
    import pandas as pd

    return pd.DataFrame(rows, columns=header).dropna(axis=1, how="all").to_html(na_rep="")
