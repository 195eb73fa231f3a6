"""Order codes, read by the templates that write them (order_code.py).

A template becomes a list of steps. Those that spell the part's name are needed. code_parser.py
matches a code against them, and of all parts the reading that leaves the least unknown wins.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from string import Formatter
from typing import Any, NamedTuple

import numpy as np

from selector.catalog.names.code_options import IN_THE_GRADE
from selector.catalog.names.code_parser import SEALS, Parse, Step, parsed
from selector.catalog.names.code_text import Squeezed, spelt_length, squeezed
from selector.catalog.names.order_code import MATCHED_RAILS, name_fields
from selector.catalog.names.reading import Reading
from selector.model.catalog import Catalog
from selector.model.columns import Flags

# How shops write any part, and any rail, whatever its maker's template.
_ANY_BLOCK = "{name} {length} {preload} {accuracy}"
_ANY_RAIL = "{name} R {length} {accuracy}"
_NAME_FIELDS = ("name", "part", "letters", "size", "ending")


class _Form(NamedTuple):
    """One way to write one part, or one rail."""

    rows: tuple[int, ...]
    template: str
    name: str
    is_rail: bool = False
    by_series: bool = False


class CodeReader:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self.names = [squeezed(name).text for name in catalog.parts.part.tolist()]
        self._forms: dict[str, list[_Form]] = {}  # by how they start
        for form in (*self._block_forms(), *self._rail_forms()):
            self._forms.setdefault(self._stem(form), []).append(form)
        self._steps = cache(self._steps_of)
        bushings = np.flatnonzero(catalog.parts.kind == "bushing").tolist()
        self._bushing_endings = {re.sub(r".*\d", "", self.names[row]) for row in bushings}

    def read(self, code: str, allowed: Flags | None = None) -> Reading | None:
        as_typed, spelt = self._read(code, allowed), spelt_length(code)
        in_mm = self._read(spelt.code, allowed) if spelt and spelt.code != code else None
        if spelt is None or in_mm is None or in_mm.length_mm != spelt.mm:
            return as_typed
        if spelt.may_be_letters and as_typed and len(as_typed.unknown) <= len(in_mm.unknown):
            return as_typed
        return in_mm

    def _read(self, code: str, allowed: Flags | None) -> Reading | None:
        typed = squeezed(code)
        readings = list(self._readings(typed, allowed))
        if "UU" in typed.text:  # shops put a bushing's seals inside its name: LM13UU-OP
            unsealed = squeezed(_without_seals(typed))
            readings += [
                (rank, reading._replace(seals="UU"))
                for rank, reading in self._readings(unsealed, allowed)
                if self._catalog.parts.kind[reading.rows[0]] == "bushing" and not reading.is_rail
            ]
        # LM81 is no LM8 with a suffix, and nor is any other number that runs on.
        readings = [
            (rank, each)
            for rank, each in readings
            if not (each.may_be_another and each.unknown[0].isdigit())
        ]
        if not readings:
            return None
        best, reading = min(readings, key=lambda each: each[0])
        rows = (row for rank, each in readings if rank == best for row in each.rows)
        return reading._replace(rows=tuple(sorted(set(rows))))

    def on_rail_of(self, row: int) -> tuple[int, ...]:
        """The blocks that run on this one's rail or shaft, itself included."""
        forms = (form for forms in self._forms.values() for form in forms if form.is_rail)
        return max((form.rows for form in forms if row in form.rows), key=len, default=(row,))

    def _readings(self, typed: Squeezed, allowed: Flags | None) -> Iterator[tuple[Any, Reading]]:
        """Each with its rank, the best lowest."""
        text = typed.text
        for start in {0, len(text) - len(text.lstrip("0123456789"))}:  # a count may come first
            for end in range(start + 1, len(text) + 1):
                for form in self._forms.get(text[start:end], ()):
                    rows = tuple(row for row in form.rows if allowed is None or allowed[row])
                    if rows and (parse := parsed(typed, self._steps(form))):
                        reading = self._reading(typed, form._replace(rows=rows), parse, end)
                        if form.by_series and not reading.length_mm and end < len(text):
                            continue
                        # LWE20 R1000 is a rail, where LWE20 C2 R1000 and MGN12H-400 have blocks.
                        likely_rail = bool(reading.length_mm and not reading.blocks)
                        likely_rail &= not reading.seals
                        rank = (parse.cost, -end, form.is_rail != likely_rail, -len(parse.said))
                        yield (*rank, form.is_rail), reading  # a rail never ties with a block

    def _reading(self, typed: Squeezed, form: _Form, parse: Parse, name_end: int) -> Reading:
        said = {field: value for field, value in parse.said if field}
        unknown = tuple(dict.fromkeys(typed.text[start:end] for start, end in parse.unknown))
        if isinstance(said.get("accuracy"), tuple):
            said["accuracy"], in_grade = said["accuracy"]
            parse = parse._replace(said=(*parse.said, ("options", (in_grade,))))
        said |= self._options(form, parse)
        if said.get("length_mm") and not unknown:
            said = self._left_unsaid(form, parse, said) | said
        joins_name = any(start == name_end not in typed.gaps for start, _ in parse.unknown)
        is_bushing = self._catalog.parts.kind[form.rows[0]] == "bushing"
        doubtful = joins_name or (is_bushing and not self._bushing_endings.isdisjoint(unknown))
        unknown += tuple(symbol for symbol in said["options"] if symbol not in SEALS)
        return Reading(form.rows, form.is_rail, form.by_series, False, **said)._replace(
            unknown=unknown, may_be_another=doubtful
        )

    def _options(self, form: _Form, parse: Parse) -> dict[str, Any]:
        """The reading's `options`, with the seals and the joint that are among them."""
        series = self._catalog.series_notes[form.rows[0]]
        listed = {symbol for field in series.option_fields for symbol in field.symbols}
        runs = (
            (value,) if field == "seals" else value
            for field, value in parse.said
            if field == "options" or (field == "seals" and value in listed)
        )
        symbols = dict.fromkeys(symbol for run in runs for symbol in run)
        found: dict[str, Any] = {}
        if seals := [each for each in symbols if each in SEALS]:
            found["seals"] = seals[-1]
        if (joint := dict(series.spellings).get("jointed")) in symbols:
            found["jointed"] = True
        return found | {"options": tuple(each for each in symbols if each != joint)}

    def _left_unsaid(self, form: _Form, parse: Parse, said: dict[str, Any]) -> dict[str, Any]:
        """What a whole code, with its count and length, says by leaving it out."""
        spelt = dict(self._catalog.series_notes[form.rows[0]].spellings)
        unsaid: dict[str, Any] = {}
        if "one_block" in spelt and not form.is_rail and ("seals" in said or "preload" in said):
            unsaid["blocks"] = 1
        if not (unsaid | said).get("blocks"):
            return {}
        words, lacks = [value for field, value in parse.said if not field], []
        for step in self._steps(form):
            if step.field in ("preload", "accuracy") and "" in dict(step.spellings):
                unsaid[step.field] = dict(step.spellings)[""]
            elif step.options and not set(step.options.symbols) & set(said["options"]):
                lacks.append(spelt.get(step.options.field, ""))
            elif not (step.field or step.needed) and step.spellings[0][0] not in words:
                lacks.append(step.spellings[0][0])
        return unsaid | {"lacks": tuple(word for word in lacks if word.isalnum())}

    def _block_forms(self) -> Iterator[_Form]:
        catalog, parts = self._catalog, self._catalog.parts
        for row, (name, series) in enumerate(zip(parts.part, catalog.series_notes, strict=True)):
            if series.order_code:
                yield _Form((row,), series.order_code, name)
            yield _Form((row,), _ANY_BLOCK, name)
            shop = catalog.shop_names.get((parts.maker[row], parts.series[row]))
            for letters in shop.sold_as if shop else ():
                yield _Form((row,), _ANY_BLOCK, re.sub(r"^\D+", letters, name))

    def _rail_forms(self) -> Iterator[_Form]:
        """A rail goes by its maker's code, or by its series and size with a length: SHS25+500L."""
        catalog, parts = self._catalog, self._catalog.parts
        rails: dict[tuple[str, str, str, bool], list[int]] = {}
        sized = np.flatnonzero(~np.isnan(parts.size) & (parts.kind != "slide_table")).tolist()
        narrowest: dict[tuple[str, str, float], float] = {}
        for row in sized:
            group = (parts.maker[row], parts.series[row], parts.size[row])
            narrowest[group] = np.fmin(narrowest.get(group, np.nan), parts.rail_width_mm[row])
        for row in sized:
            maker, series, size = parts.maker[row], parts.series[row], parts.size[row]
            if parts.kind[row] == "bushing" and "open" not in parts.style[row].split():
                maker = series = ""  # any plain shaft of its size serves
            shop = catalog.shop_names.get((maker, series))
            for template in shop.rail_codes if shop else ():
                stem = self._stem(_Form((row,), template, ""))
                rails.setdefault((maker, template, stem, False), []).append(row)
            if series:
                wide = "W" * bool(parts.rail_width_mm[row] > narrowest[maker, series, size])
                rails.setdefault((maker, _ANY_RAIL, f"{series}{size:g}{wide}", True), []).append(
                    row
                )
        shared = {row: rows for key, rows in rails.items() if not key[3] for row in rows}
        for (_, template, name, by_series), rows in rails.items():
            on_it = shared.get(rows[0], rows) if by_series else rows
            yield _Form(tuple(on_it), template, name, True, by_series)

    def _fields(self, form: _Form) -> dict[str, str]:
        if form.template in (_ANY_BLOCK, _ANY_RAIL):
            return {"name": form.name}
        return name_fields(self._catalog, form.rows[0])

    def _stem(self, form: _Form) -> str:
        """The start of the code, which is the same in every code of that part."""
        return squeezed(_start_of(form.template).format_map(self._fields(form))).text

    def _steps_of(self, form: _Form) -> tuple[Step, ...]:
        series, names = self._catalog.series_notes[form.rows[0]], self._fields(form)
        start = _start_of(form.template)
        before, _, rest = form.template.partition(start)
        stem = start.format_map(names)
        steps = [Step("blocks")] if before else []
        steps.append(Step("", ((stem, None),), needed=True))
        suffix = "" if "name" in names or form.is_rail else squeezed(series.part_suffix).text
        for lead, field, spec, tail in _pieces(rest):
            if field in ("blocks", "length", "rails"):
                name = "length_mm" if field == "length" else field
                steps.append(Step(name, (), False, lead, tail, int(spec.strip("d") or 0)))
            elif field in names:
                steps += [Step("", ((names[field], None),), needed=True)] if names[field] else []
            elif field:
                steps.append(self._choice(field, form))
            else:
                steps.append(Step("", ((lead, lead),), needed=lead == suffix))
                suffix = "" if lead == suffix else suffix
        return tuple(steps)

    def _choice(self, field: str, form: _Form) -> Step:
        catalog, row = self._catalog, form.rows[0]
        series = catalog.series_notes[row]
        spelt = dict(series.spellings)
        options = {each.field: each for each in series.option_fields}
        if field in options and field != IN_THE_GRADE:
            return Step("options", options=options[field])
        if field == "ends":
            return Step("end_distances_mm")
        if field == "joint":
            return Step("jointed", ((spelt.get("jointed", ""), True),))
        if field.endswith("matched"):
            return Step("rails", tuple((text, n) for n, text in MATCHED_RAILS.items() if text))
        names = series.accuracy_classes
        if field == "preload":
            names = tuple(catalog.preloads.name[catalog.preloads.part == row])
        spellings: list[tuple[str, Any]] = [(name, name) for name in names]
        # Shops type the 0 of Z0 as a letter.
        spellings += [(name.replace("0", "O"), name) for name in names if "0" in name]
        if form.template not in (_ANY_BLOCK, _ANY_RAIL):
            spellings += [(spelt[name], name) for name in names if name in spelt]
            for symbol in options[field].symbols if field in options else ():
                spellings += [(symbol + name[1:], (name, symbol)) for name in names]
        return Step(field, tuple(spellings))


@cache
def _start_of(template: str) -> str:
    """The template as far as it spells the name, less a count in front."""
    fields = "|".join(_NAME_FIELDS)
    found = re.match(rf"(?:\{{blocks\}} ?)?((?:[^{{]*\{{(?:{fields})\}})+)", template)
    return found[1] if found else ""


def _pieces(template: str) -> Iterator[tuple[str, str, str, str]]:
    """(letters, field, format, letters) for a field, and (word, "", "", "") for a fixed word.

    Letters that touch a number belong to it: the L of 1000L means nothing alone.
    """
    for word in template.split():
        parsed = Formatter().parse(word)
        items = [(squeezed(text).text, field, spec) for text, field, spec, _ in parsed]
        tail = ""
        if items[1:] and items[-1][1] is None and items[-2][1] == "length":
            tail = items.pop()[0]
        for text, field, spec in items:
            is_number = field in ("blocks", "length", "rails")
            if text and not is_number:
                yield text, "", "", ""
            if field:
                yield text * is_number, field, spec or "", tail * (field == "length")


def _without_seals(typed: Squeezed) -> str:
    return re.sub(r"UU(?=\d)", "-", typed.spaced(), count=1).replace("UU", "", 1)
