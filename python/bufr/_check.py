"""The rules of `bufr check`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from . import _native
from ._query import names_of
from ._sources import Paths, Source, feed, files_of, load_tables


@dataclass(frozen=True)
class Finding:
    """One rule that a message or a file breaks.

    Attributes:
        file: The name of the file.
        message: The number of the message in its file, from 1, unless the whole file is at fault.
        offset: Where that message starts, in octets from 0.
        rule: The rule's name, such as `"level-order"`. `bufr check --list-rules` explains each.
        severity: `"error"` if the message cannot be read or breaks its specification, else `"warning"`.
        text: What was found.
        subset: The number of the first subset that breaks the rule, from 1, if it is about subsets.
        descriptor: The element that it is about, if any.
        count: How often the message breaks the rule in this way.
    """

    file: str
    message: int | None
    offset: int | None
    rule: str
    severity: str
    text: str
    subset: int | None = None
    descriptor: str | None = None
    count: int = 1

    def __str__(self) -> str:
        message = "" if self.message is None else f": message {self.message} at offset {self.offset}"
        subset = "" if self.subset is None else f": subset {self.subset}"
        return f"{self.severity}: {self.file}{message}{subset}: {self.text} [{self.rule}]"


def check(source: Source, *, ignore: str | Iterable[str] = (), tables: Paths = None) -> list[Finding]:
    """Validates every message, and gives the findings. A sound source has none.

    Args:
        source: As for `read`.
        ignore: The names of rules whose findings are left out.
        tables: As for `read`.
    """
    ignored = names_of(ignore)
    checker = _native.Checker(load_tables(tables), ignored)
    findings = []
    for name, damage in feed(checker, files_of(source)):
        findings += [Finding(file=name, **found) for found in checker.take()]
        if damage and damage["rule"] not in ignored:
            findings.append(Finding(file=name, severity=checker.severity_of(damage["rule"]), **damage))
    return findings
