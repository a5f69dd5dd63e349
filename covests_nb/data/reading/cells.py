"""Rows and columns of text, and what kind of thing each cell holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import compress
from typing import Self, TypeAlias, TypeVar

from covests_nb.data.reading.calendar_words import is_date, to_clock
from covests_nb.data.reading.choices import quoted
from covests_nb.data.reading.numerals import is_number

Row: TypeAlias = tuple[str, ...]
_T = TypeVar("_T")

_MISSING_WORDS = (
    *("NA", "N/A", "n.a.", "n.a", "NaN", "-NaN", "NaT", "<NA>", "null", "None", "missing", "ND"),
    *("#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", r"\N"),
)
MISSING = frozenset(
    {"", ":", "?", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "\N{HORIZONTAL ELLIPSIS}"}
    | {sign * count for sign in ".-*" for count in range(1, 8)}
    | {case(word) for word in _MISSING_WORDS for case in (str, str.lower, str.upper, str.title)}
)
_NUMBER_WITH_SUFFIX = re.compile(r"[-+<>]?\d[\d.,]* ?\D{0,6}")


class Kind(Enum):
    """What a cell, or most of a column, holds."""

    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    CLOCK = auto()
    TEXT = auto()


def kind_of(cell: str) -> Kind:
    """Classify a cell. 20200131 is a number until its column is taken as the time."""
    if cell in MISSING:
        return Kind.MISSING
    if is_number(cell):
        return Kind.NUMBER
    if is_date(cell):
        return Kind.DATE
    return Kind.CLOCK if to_clock(cell) else Kind.TEXT


def is_datum(cell: str) -> bool:
    """Tell whether a cell holds a number, a date or a clock time."""
    return kind_of(cell) not in (Kind.MISSING, Kind.TEXT)


def spread(items: Sequence[_T], count: int = 200) -> Sequence[_T]:
    """Take about `count` items, evenly from first to last."""
    return items[:: max(1, len(items) // count)]


def spread_filled(lines: list[str]) -> Sequence[str]:
    """Take some lines that are not empty, evenly from first to last."""
    return spread(list(filter(str.strip, lines)))


def commonest(items: Sequence[_T]) -> _T:
    """Return the most frequent item. A tie goes to the later, since titles come first."""
    return Counter(reversed(items)).most_common(1)[0][0]


@dataclass(frozen=True)
class Page:
    """All the rows of a text file or a sheet, before the table in them is found."""

    rows: list[Row]
    places: Sequence[int]
    place_name: str = "line"
    delimiter: str | None = None
    commented_header: Row = ()

    def where(self, row: int) -> str:
        """Say where a row is in the file."""
        return f"{self.place_name} {self.places[row]}"

    def show(self, row: int) -> str:
        """Say where a row is, and what it holds."""
        text = (self.delimiter or " ").join(self.rows[row]).strip()
        return f"{self.where(row)} ({quoted(text)})"


@dataclass(frozen=True)
class Column:
    """The cells of one column, and where each is in the file."""

    name: str
    cells: list[str]
    places: Sequence[int]
    place_name: str
    is_named: bool

    @cached_property
    def sample(self) -> Sequence[str]:
        """Some cells that are not missing."""
        candidates = (
            [cell for cell in cells if cell not in MISSING]
            for cells in (spread(self.cells, 1000), self.cells)
        )
        return spread(next(filter(None, candidates), []), 50)

    @cached_property
    def kind(self) -> Kind:
        """What most cells hold. "12 kg" counts as a number, to be refused and not overlooked."""
        kinds = Counter(
            Kind.NUMBER if kind is Kind.TEXT and _NUMBER_WITH_SUFFIX.fullmatch(cell) else kind
            for cell, kind in zip(self.sample, map(kind_of, self.sample), strict=True)
        )
        return max(Kind, key=kinds.__getitem__)

    def show(self, row: int) -> str:
        """Say what a cell holds, and where it is."""
        place = f"{self.place_name} {self.places[row]}"
        return f"{quoted(self.cells[row])} ({place}, column {quoted(self.name)})"

    def only(self, keep: Sequence[bool]) -> Self:
        """Keep the rows that are marked."""
        cells, places = list(compress(self.cells, keep)), list(compress(self.places, keep))
        return replace(self, cells=cells, places=places)
