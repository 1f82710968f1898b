"""Antenna array pattern synthesis, with exact figures of merit."""

import importlib
import re
from pathlib import Path
from typing import Any

__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    """Find a name in whichever module defines it."""
    if name == "drane":
        return importlib.import_module(".synthesis.drane", __name__)
    if name == "published":
        return importlib.import_module(".published", __name__)
    root = Path(__file__).parent
    for folder in ("synthesis", "hardware", "display", "core"):
        for path in sorted((root / folder).rglob("*.py")):
            if re.search(rf"^(def|class) {name}\b", path.read_text(), re.M):
                module = ".".join(path.relative_to(root).with_suffix("").parts)
                globals()[name] = getattr(importlib.import_module("." + module, __name__), name)
                return globals()[name]
    raise AttributeError(name)
