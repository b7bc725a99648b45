"""The FILE of a command: a saved design, or any table."""

from contextlib import nullcontext
from typing import Any

from graticule.checking.certification import certify
from graticule.checking.verifier import BUDGET
from graticule.cli.console import say
from graticule.cli.options import columns_of
from graticule.core.design import Design
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.values import Floats
from graticule.factors.constraints.conditions import with_constraints
from graticule.factors.kinds import Factor
from graticule.files.decoding import opened, read_bytes, read_stdin
from graticule.files.reading.factor_tables import factors_in
from graticule.files.reading.read import tables_in
from graticule.files.reading.sheets import Reading
from graticule.files.reading.tables import Table
from graticule.files.saved.json_format import Saved, is_json, open_saved, verified

_Factors = tuple[Factor, ...] | None


def reading_of(
    columns: list[str] | None, ignore: list[str] | None, labels: list[str] | None, **options: Any
) -> Reading:
    """How to read a table, from the texts of the options that name its columns, and the others."""
    return Reading(
        columns=columns_of(columns), ignore=columns_of(ignore), labels=columns_of(labels), **options
    )


def factor_table(path: str | None, reading: Reading) -> _Factors:
    """``--factors``, read in the same encoding and notation as FILE."""
    if path is None:
        return None
    same = Reading(encoding=reading.encoding, decimal=reading.decimal)
    factors, notes = factors_in(read_bytes(path), path, same)
    for note in notes:
        say(f"note: {note}")
    return factors


def content_of(path: str, factors: _Factors, reading: Reading) -> Saved | tuple[Table, ...]:
    """What a file holds, after its notes are shown. A saved design is not yet verified."""
    name = "stdin" if path == "-" else path
    with nullcontext(read_stdin()) if path == "-" else opened(path) as data:
        if is_json(data):
            return saved_in(data[:], name, factors, reading)
        tables = tables_in(data, name, factors, reading)
    for note in dict.fromkeys(note for table in tables for note in table.notes):
        say(f"note: {note}")
    return tables


def saved_in(data: bytes, name: str, factors: _Factors, reading: Reading) -> Saved:
    """A saved design, not yet verified, unless the options contradict it."""
    reading.refuse_choice(name)
    saved = open_saved(data, name)
    if factors is not None and saved.factors not in (None, factors):
        raise InvalidArgument(f"{name} holds its own factors, and they are not those given.")
    return saved


def design_in(path: str, factors: _Factors) -> tuple[Design, _Factors, Floats | None]:
    """The one design in a file, with its factors and any real values that were written out."""
    content = content_of(path, factors, Reading())
    if isinstance(content, Saved):
        if content.factors:
            factors = with_constraints(content.factors, content.plan_fields.get("constraints", ()))
        return verified(content, path, BUDGET), factors, content.plan_fields.get("recorded")
    if len(content) > 1:
        raise BadFile(f"{path} holds {len(content)} arrays, and one design is needed.")
    table = content[0]
    points, levels, _ = table.coded()
    claims = (
        [each.claim for each in table.verify().findings if each.status == "verified"]
        if table.groups and table.usual_claims()
        else []
    )
    return certify(points, claims, levels=levels, groups=table.groups), factors, table.written
