"""Rows of records that an export has written twice."""

from collections.abc import Collection
from operator import itemgetter

import numpy as np

from clinic_scheduler.files.column import Mask, is_blank
from clinic_scheduler.files.table import Table


def repeated_rows(table: Table, identity: str, alike_in: Collection[str]) -> Mask:
    """The rows that have an earlier row's id, and its values in the columns `alike_in` too.

    Rows without an id are never duplicates: two patients may well have the same times.
    """
    repeated = np.zeros(len(table.rows), dtype=bool)
    id_of = itemgetter(table.names.index(identity))
    if len(set(map(id_of, table.cells))) == len(table.cells):
        return repeated
    key_of = itemgetter(*(table.names.index(name) for name in {identity, *alike_in}))
    seen = set()
    for place, key in enumerate(map(key_of, table.cells)):
        if key in seen:
            repeated[place] = not is_blank(id_of(table.cells[place]))
        seen.add(key)
    return repeated
