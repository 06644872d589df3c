"""Warnings, and what happens to damaged messages."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import TYPE_CHECKING, Literal

from .errors import BufrWarning, DamageWarning, DecodeError

if TYPE_CHECKING:
    from ._native import Damage

Errors = Literal["warn", "raise", "ignore"]

# A file of junk would otherwise give a warning for every few octets.
MAX_WARNINGS = 20
# Each message of a file may have one irregularity, with other figures each time.
MAX_NOTICES_ALIKE = 3


def warn(text: str, category: type[BufrWarning] = BufrWarning) -> None:
    """Warns in the name of the nearest caller outside the package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(text, category, stacklevel=level)


class Reporter:
    """Tells the user what one pass over a source has met."""

    def __init__(self, errors: Errors) -> None:
        if errors not in ("warn", "raise", "ignore"):
            raise ValueError(f'errors must be "warn", "raise" or "ignore", not {errors!r}')
        self.errors = errors
        self.damaged = 0
        # For each form of notice, its texts so far.
        self.told: dict[str, set[str]] = {}

    def damage(self, file: str, damage: Damage | None) -> None:
        if damage is None or self.errors == "ignore" or damage["rule"] == "empty-file":
            return
        error = DecodeError(damage["text"], file, damage["message"], damage["offset"])
        if self.errors == "raise":
            raise error
        self.damaged += 1
        if self.damaged <= MAX_WARNINGS:
            warn(str(error), DamageWarning)

    def notices(self, texts: Iterable[str]) -> None:
        for text in texts:
            # The figures in a field's name are no part of the form.
            form = re.sub(r"(`[^`]*`)|\d+", r"\1", text)
            alike = self.told.setdefault(form, set())
            if text not in alike and len(alike) < MAX_NOTICES_ALIKE:
                alike.add(text)
                warn(text if len(alike) < MAX_NOTICES_ALIKE else f"{text} (no more warnings of this form follow)")

    def finish(self) -> None:
        if self.damaged > MAX_WARNINGS:
            more = self.damaged - MAX_WARNINGS
            warn(f"{more} more messages were passed over; bufr.check lists them all", DamageWarning)
