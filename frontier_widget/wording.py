"""Values and counts as they are written in messages."""

from collections.abc import Iterable
from typing import Any


def listed(items: Iterable[Any], most: int = 8) -> str:
    """The first few items, for a message."""
    items = [str(item) for item in items]
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 and "\n" not in text else f"a {type(value).__name__}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
