"""The part that a user named, with notes on how the name was taken, or a refusal with a hint."""

from __future__ import annotations

from selector.catalog.names.part_names import index_of
from selector.catalog.names.reading import Reading
from selector.errors import InputError, quoted
from selector.model.catalog import Catalog
from selector.model.columns import Flags


def read_part(
    catalog: Catalog, name: str, where: str, among: Flags | None = None, *, rails: bool = False
) -> tuple[Reading, list[str]]:
    """One part, or with `rails` also a rail's blocks; and notes on how the name was taken."""
    index = index_of(catalog)
    found = index.read(name, among)
    is_one = found is not None and len(found.rows) == 1 and not found.is_rail
    if found and is_one and found.is_plain and not index.namesakes(found.rows[0]):
        return found, []
    from selector.catalog.names import name_messages

    if found and is_one and (unlisted := name_messages.unlisted_class(index, found)):
        what = f"{index.shortest_name(found.rows[0])} is not listed in preload class {unlisted}"
        raise InputError(where, what, "'selector catalog show' gives a part's classes.")
    if found is None or found.may_be_another or not (is_one or (found.is_rail and rails)):
        raise InputError(where, *name_messages.refusal(index, name, found))
    return found, list(name_messages.notes(index, name, found))


def named_parts(
    catalog: Catalog, name: str, where: str, among: Flags | None = None
) -> tuple[Reading, list[str]]:
    """What one name in a list stands for. Of an order code, only the part and preload count."""
    found, notes = read_part(catalog, name, where, among, rails=True)
    if not found.is_plain:
        from selector.catalog.names.name_messages import details, listed

        if unused := list(details(found._replace(preload=None)).values()):
            notes.append(
                f"{quoted(name)} also gives {listed(unused)}, which only 'selector check' uses."
            )
    return found, notes


def find_part(catalog: Catalog, name: str, where: str) -> tuple[int, str]:
    """The part's row, and a note if it was found under another name."""
    found, notes = read_part(catalog, name, where)
    return found.rows[0], " ".join(notes)
