"""Which columns hold the assets, and what the assets are called."""

from collections import Counter
from typing import NamedTuple

from ...checks import default_names
from ...errors import InputError
from ...wording import listed
from ..tables.cells import is_whole, name_key
from ..tables.table import Table
from . import fields


class Selection(NamedTuple):
    """Columns by asset name. An empty name is a file's one asset, which the table does not name."""

    columns: dict[str, int]
    field: str = ""
    others: tuple[str, ...] = ()  # assets that lack this field and have a worse one


def select_assets(table: Table, columns: list[int], wanted: str | None) -> Selection:
    """Of these columns of numbers, one for each asset. `wanted` is the field to take."""
    rows = [[row[c] for c in columns] for row in table.head]
    if not any(map(any, rows)):
        if wanted is not None:
            raise InputError(f"{table.source} has no header to find column={wanted!r} in.")
        return Selection(dict(zip(default_names(len(columns)), columns, strict=True)))
    for position in reversed(range(len(rows))):
        if _are_fields(rows[position], wanted):
            names = _unmerged(table.head[position], columns)
            others = table.head[:position] + table.head[position + 1 :]
            headings = [cell for cell in table.head[position] if cell]
            has_several = len(set(names)) < len(names) or headings.count(names[0]) > 1
            assets = _owners(others, columns, names, has_several)
            names = names if any(assets) else rows[position]
            return choose_fields(table, columns, assets, names, wanted)
    names = _names(rows)
    splits = [fields.split_name(name) for name in names]
    # Alone, `Kurs średni` is one heading, and no asset beside a field.
    is_phrase = len(names) == 1 and splits[0] and splits[0][0].islower() and names[0][0].isupper()
    if _are_compound(splits) and not (is_phrase and " " in names[0]):
        owners = tuple(split[0] for split in splits if split)
        pairs = [
            split or next(((a, name) for a in owners if name.startswith(a)), (name, "Price"))
            for name, split in zip(names, splits, strict=True)
        ]
        return choose_fields(table, columns, [p[0] for p in pairs], [p[1] for p in pairs], wanted)
    if wanted is not None:
        raise no_such_field(table, names, wanted)
    _check_named(table, columns, names)
    names = [fields.PERCENT_SUFFIX.sub("", name) for name in names]
    return Selection(_distinct(table, names, columns))


def choose_fields(
    table: Table, columns: list[int], assets: list[str], names: list[str], wanted: str | None
) -> Selection:
    """Each asset's column of the field `wanted`, or else of its best price."""
    if wanted is not None:
        ranks = [0 if name_key(name) == name_key(wanted) else None for name in names]
    else:
        ranks = [fields.rank(name) for name in names]
    best: dict[str, int] = {}
    for asset, rank in zip(assets, ranks, strict=True):
        if rank is not None:
            best[asset] = min(rank, best.get(asset, rank))
    lacking = [
        name
        for asset, name in zip(assets, names, strict=True)
        if asset not in best and not (best and fields.is_amount(name))
    ]
    if lacking:
        raise no_such_field(table, lacking, wanted)
    chosen = [i for i, rank in enumerate(ranks) if rank is not None and rank == best[assets[i]]]
    selected = _distinct(table, [assets[i] for i in chosen], [columns[i] for i in chosen])
    first = min(best, key=best.__getitem__)
    others = tuple(asset for asset in best if best[asset] != best[first])
    return Selection(selected, names[columns.index(selected[first])], others)


def no_such_field(table: Table, names: list[str], wanted: str | None) -> InputError:
    cause = "no column known as a price or return" if wanted is None else f"no column {wanted!r}"
    choices = listed(map(repr, dict.fromkeys(names)), 12)
    return InputError(f"{table.source} has {cause}. Pass column= with one of {choices}.")


def _are_fields(row: list[str], wanted: str | None) -> bool:
    names = [name for name in row if name]
    if wanted is not None and name_key(wanted) in map(name_key, names):
        return True
    known = [name for name in names if fields.is_field(name)]
    if any(map(fields.is_closing, known)):
        return len(set(known)) > 2 or (len(set(known)) + 1) * len(known) >= len(names)
    has_anchor = any(fields.rank(name) is not None or fields.is_amount(name) for name in known)
    return (has_anchor or len(set(known)) > 2) and 2 * len(known) > len(names)


def _unmerged(row: list[str], columns: list[int]) -> list[str]:
    """A merged cell leaves empty ones after it."""
    filled = list(row)
    for column in range(1, len(row)):
        filled[column] = row[column] or filled[column - 1]
    return [filled[column] for column in columns]


def _owners(
    rows: list[list[str]], columns: list[int], names: list[str], has_several: bool
) -> list[str]:
    """The asset of each column whose field is in `names`, from another header row."""
    for row in reversed(rows):
        assets = _unmerged(row, columns)
        if not all(assets):
            continue
        if has_several and len(set(zip(assets, names, strict=True))) == len(names):
            return assets
        if _are_units(assets):
            continue
        if any(name_key(cell) in fields.TICKERS for cell in row[: columns[0]]) or (
            len(set(assets)) == 1 and all(row[c] for c in columns) and name_key(row[0]) == ""
        ):
            return assets
    return [""] * len(columns)


def _are_compound(splits: list[tuple[str, str] | None]) -> bool:
    """Funds may be called `Low Vol` or `Total Return`, so a pattern must hold across the names."""
    found = [split for split in splits if split]
    if 2 * len(found) <= len(splits) or all(fields.rank(field) is None for _, field in found):
        return False
    assets, names = ({name_key(split[part]) for split in found} for part in (0, 1))
    return len(assets) < len(found) or (len(names) == 1 and len(found) == len(splits))


def _names(rows: list[list[str]]) -> list[str]:
    """The lowest row that tells the columns apart best, passing over units and group names."""
    filled = [row for row in reversed(rows) if any(row)]
    return max(
        filled,
        key=lambda row: (not _are_units(row), len(set(row) - {""}), not all(map(is_whole, row))),
    )


def _are_units(row: list[str]) -> bool:
    return all(fields.is_unit(cell) for cell in row if cell)


def _check_named(table: Table, columns: list[int], names: list[str]) -> None:
    if "" in names:
        column = columns[names.index("")]
        row = next(i for i, cell in enumerate(table.labels(column)) if cell)
        raise InputError(
            f"{table.where(row, column)} holds a number, but the column has no name. Name it or "
            "remove it; look also for a separator inside a number, as in an unquoted 1,234.5."
        )


def _distinct(table: Table, names: list[str], columns: list[int]) -> dict[str, int]:
    repeated = [name or "the price" for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise InputError(
            f"{table.source} has more than one column for {listed(repeated)}. Give each asset its "
            "own name, or if these are fields under a row of assets, pick one with column=."
        )
    return dict(zip(names, columns, strict=True))
