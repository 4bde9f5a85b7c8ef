"""Which quantity, in which unit, a title names."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from modelgen.errors import InputError
from modelgen.readers.quantities import FREQUENCY, plain

_NO_UNIT = ("", "typ", "typical", "nominal", "measured", "meas", "unitless", "dimensionless")
_LOOK_ALIKES = str.maketrans({"′": "'", "’": "'", "\u2018": "'", "`": "'", '"': "''", "”": "''", "“": "''", "ɛ": "ε"})


@dataclass(frozen=True)
class Column:
    """`spellings` are in lower case with no punctuation. `scale` takes a unit, or "" for none, to SI."""

    spellings: Collection[str]
    scale: Callable[[str], float]

    def knows(self, unit: str) -> bool:
        try:
            self.scale(unit)
        except InputError:
            return False
        return True


class Title(NamedTuple):
    name: str
    position: int
    unit: str


@dataclass(frozen=True)
class Schema:
    """A table needs one column out of each group in `needs`. The first of a group stands for it in messages."""

    columns: Mapping[str, Column]
    needs: Sequence[Sequence[str]]

    @cached_property
    def _names(self) -> dict[str, str]:
        return {spelling: name for name, column in self.columns.items() for spelling in column.spellings}

    def missing(self, titles: Sequence[Title]) -> list[str]:
        names = {title.name for title in titles}
        return [group[0] for group in self.needs if names.isdisjoint(group)]

    def titles(self, cells: Sequence[str]) -> list[Title]:
        """Beside a plain "dk", a column "dk_normal" is something else, not Dk in an unknown unit."""
        found = [title for position, cell in enumerate(cells) if (title := self._title(cell, position))]
        clear = {title.name for title in found if self.is_clear(title)}
        return [title for title in found if self.is_clear(title) or title.name not in clear]

    def is_clear(self, title: Title) -> bool:
        return not title.unit or self.columns[title.name].knows(title.unit)

    def _title(self, cell: str, position: int) -> Title | None:
        if not cell.strip(" \t+-.,eE0123456789"):
            return None
        for words, unit in _readings(plain(cell[:200])[:80]):
            if name := self._names.get(_letters(words)):
                # In "Loss tangent (Df)" the bracket names the quantity again.
                is_remark = _letters(unit) in _NO_UNIT or self._names.get(_letters(unit)) == name
                return Title(name, position, "" if is_remark else unit)
        return None


def frequency_column(unit: str | None) -> Column:
    def scale(stated: str) -> float:
        if not (stated or unit):
            raise InputError("the frequency has no unit; title its column frequency_hz or 'Frequency (GHz)'")
        if stated and unit and FREQUENCY.scale(stated) != FREQUENCY.scale(unit):
            raise InputError(f"the table says {stated}, but the frequency unit was given as {unit}")
        return FREQUENCY.scale(stated or unit or "")

    return Column(("frequency", "freq", "f", "frequenz", "fréquence", "frequence", "testfrequency"), scale)


def _readings(title: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a title into a name and a unit, the longest name first."""
    yield title, ""
    for gap in reversed(list(re.finditer(r"[\s_,/(\[{]+", title))):
        unit = re.sub(r"^in[\s_]+", "", title[gap.end() :].rstrip(")]} "))
        yield title[: gap.start()], unit.replace("_per_", "/")
    if joined := re.fullmatch(r"(.*?)([kMGT]?Hz|%)", title, re.IGNORECASE):
        yield joined[1], joined[2]


def _letters(text: str) -> str:
    return re.sub(r"[\s_.,:*()\[\]{}\u2013\u2014-]", "", text.lower().translate(_LOOK_ALIKES))
