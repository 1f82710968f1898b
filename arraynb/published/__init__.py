"""What the sources print, and whether this package reproduces it."""

from .checking import check
from .records import Entry, entries, value
from .summary import errata, scoreboard

__all__ = ["Entry", "check", "entries", "errata", "scoreboard", "value"]
