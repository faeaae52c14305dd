"""JSON that is a plain table: a list of flat records, or columns of one length."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from ..tables.header import Row
from ..text.names import role_of
from .layout import JsonTable
from .parsing import cell

_SHARED_ROLES = ("station", "station name", "lat", "lon", "unit", "height")
_MILLISECONDS = re.compile(r"-?[0-9]{8,10}000")
_PACKED = re.compile(r"(18|19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d00")


def plain_table(document: Any) -> JsonTable | None:
    """The table may also be the only one among an object's members, as in {"meta": ..., "data": [...]}."""
    table = _table(document)
    if table is None and isinstance(document, dict):
        tables = [own for value in document.values() if (own := _table(value)) is not None]
        table = _with_shared(tables[0], document) if len(tables) == 1 else None
    return None if table is None else _with_dates(table)


def _table(value: Any) -> JsonTable | None:
    if isinstance(value, list):
        return _of_records(value)
    return _of_lists(value) or _of_indexed(value) if isinstance(value, dict) else None


def _of_records(records: list[Any]) -> JsonTable | None:
    if set(map(type, records)) != {dict} or not _are_flat(chain.from_iterable(map(dict.values, records))):
        return None
    names = list(dict.fromkeys(chain.from_iterable(records)))
    body = (list(map(cell, map(record.get, names))) for record in records)
    return JsonTable([], list(map(cell, names)), body, len(records)) if names else None


def _of_lists(members: dict[str, Any]) -> JsonTable | None:
    columns = {name: value for name, value in members.items() if isinstance(value, list)}
    lengths = set(map(len, columns.values()))
    if len(lengths) != 1 or lengths == {0} or not _are_flat(chain.from_iterable(columns.values())):
        return None
    body = (list(map(cell, row)) for row in zip(*columns.values()))
    return _with_shared(JsonTable([], list(map(cell, columns)), body, lengths.pop()), members)


def _of_indexed(columns: dict[str, Any]) -> JsonTable | None:
    """Columns whose values are keyed by row number or by time, as pandas writes them."""
    if set(map(type, columns.values())) != {dict}:
        return None
    index = list(dict.fromkeys(chain.from_iterable(columns.values())))
    are_flat = _are_flat(chain.from_iterable(map(dict.values, columns.values())))
    if not index or not are_flat or not all(label[:1].isdigit() for label in index):
        return None
    is_numbered = index[0] in ("0", "1") or any(role_of(name) in ("date", "year") for name in columns)
    times = [] if is_numbered else ["time"]
    body = (
        [*[cell(label)] * len(times), *[cell(values.get(label)) for values in columns.values()]]
        for label in index
    )
    return JsonTable([], [*times, *map(cell, columns)], body, len(index))


def _with_dates(table: JsonTable) -> JsonTable:
    """pandas and JavaScript write a time as milliseconds since 1970. The first row tells."""
    rows = iter(table.body)
    first = next(rows)
    counted = {
        index
        for index, (name, text) in enumerate(zip(table.names, first))
        if role_of(name) in ("date", "hour") and _MILLISECONDS.fullmatch(text) and not _PACKED.fullmatch(text)
    }
    body: Iterable[Row] = chain([first], rows)
    if counted:
        body = ([_date(text) if at in counted else text for at, text in enumerate(row)] for row in body)
    return replace(table, body=body)


def _date(text: str) -> str:
    return str(np.datetime64(int(text) // 1000, "s")) if re.fullmatch(r"-?[0-9]{1,13}", text) else text


def _with_shared(table: JsonTable, members: dict[str, Any]) -> JsonTable:
    """A station, a position or a unit beside the table holds for all its rows."""
    own = set(map(role_of, table.names))
    shared = {
        cell(name): cell(value)
        for name, value in members.items()
        if isinstance(value, str) and role_of(name) in _SHARED_ROLES and role_of(name) not in own
    }
    body = ([*row, *shared.values()] for row in table.body)
    return JsonTable([], [*table.names, *shared], body, table.length) if shared else table


def _are_flat(values: Any) -> bool:
    return not {list, dict} & set(map(type, values))
