"""How a design says that it fell short, or cannot be made."""

import os
import sys
import warnings

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class DesignWarning(UserWarning):
    """A design misses its request by more than 1 dB, or by more than 10 % of a width."""


class InfeasibleError(ValueError):
    """No array of the given size meets the mask.

    Attributes
    ----------
    margin_db : float
        The best margin that can be had. It is negative.
    min_elements : int or None
        The smallest element count that meets the mask, or None if none was found.
    """

    def __init__(self, message: str, margin_db: float, min_elements: int | None = None) -> None:
        super().__init__(message)
        self.margin_db = margin_db
        self.min_elements = min_elements

    def __reduce__(self) -> tuple[type, tuple[str, float, int | None]]:
        return type(self), (str(self), self.margin_db, self.min_elements)


def warn_design(message: str) -> None:
    """Issue a DesignWarning that points at the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DesignWarning, stacklevel=level)
