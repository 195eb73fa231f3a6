"""The built-in parts by name, for tests that hold them to the makers' pages."""

import numpy as np

from selector.catalog.load import load_catalog
from selector.catalog.names.order_code import order_code
from selector.mechanics.guides import guides_of

CATALOG = load_catalog()
PARTS = CATALOG.parts
GUIDES = guides_of(PARTS)


def where(wanted):
    return GUIDES.take(np.flatnonzero(wanted))


def row_of(name):
    """The one part of this name. A maker or series may stand before it, as in "BSHP FNS25"."""
    owner, _, part = name.rpartition(" ")
    owned = (PARTS.maker == owner) | (PARTS.series == owner) | (not owner)
    (row,) = np.flatnonzero(owned & (PARTS.part == part))
    return row


def figures(name, columns):
    return tuple(getattr(GUIDES, column)[row_of(name)] for column in columns.split())


def classes_of(name):
    return CATALOG.preloads.take(np.flatnonzero(CATALOG.preloads.part == row_of(name)))


def code_for(name, preload=None, accuracy=None, length=600, blocks=2, rails=1, jointed=False):
    found = order_code(
        CATALOG,
        row_of(name),
        rails=rails,
        blocks_per_rail=blocks,
        rail_length_mm=length,
        preload_class=preload,
        accuracy=accuracy,
        jointed=jointed,
    )
    return found and found.code
