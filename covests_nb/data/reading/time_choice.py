"""Find the columns that plainly hold the time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from covests_nb.data.reading.calendar_words import split_stamp
from covests_nb.data.reading.cells import MISSING, Column, Kind
from covests_nb.data.reading.names import names_time, role_of
from covests_nb.data.reading.time_index import is_compact_date, to_part
from covests_nb.data.reading.values import NumberReader

Time: TypeAlias = tuple[Column, ...]

_YEARS = (1000, 2200)
_UNNAMED_YEARS = (1600, 2200)


def name_of_time(time: Time) -> str:
    """Name a time after its columns."""
    return " + ".join(column.name for column in time)


@dataclass(frozen=True)
class TimeFinder:
    """Judges columns by their names and their content."""

    columns: Sequence[Column]
    numbers: NumberReader

    def plain_times(self) -> list[Time]:
        """Return the times that have the best claim. Several mean that the user must choose."""
        rules = (self._dates, self._date_parts, self._clocks, self._named, self._leading)
        return next(filter(None, (rule() for rule in rules)), [])

    def could_be_time(self, column: Column) -> bool:
        """Tell whether a column is worth offering as the time."""
        if column.kind is not Kind.NUMBER:
            return column.kind in (Kind.DATE, Kind.CLOCK)
        return names_time(column.name) or self._is_ordered(column)

    def is_row_label(self, column: Column) -> bool:
        """Recognise an "id" column, and the row labels that pandas and R write."""
        is_bare = column is self.columns[0] and not column.is_named and self._has_header()
        is_counter = role_of(column.name) == "counter" or column.name == "Unnamed: 0"
        if not (is_bare or is_counter) or not all(map(str.isdecimal, column.sample)):
            return False
        labels = self.numbers.glance(column)
        return np.unique(labels).size == labels.size if is_bare else _counts_rows(labels)

    def holds_years(self, column: Column) -> bool:
        """Tell whether a column's numbers are in order, and in the range of recent years."""
        if column.kind is not Kind.NUMBER:
            return False
        return self._is_sorted(column) and _within(self.numbers.glance(column), *_UNNAMED_YEARS)

    def is_even(self, column: Column) -> bool:
        """Tell whether a column steps evenly, apart from a few gaps."""
        steps = np.diff(self.numbers.glance(column))
        return steps.size > 1 and np.isclose(steps, np.median(steps), 1e-2, 0).mean() > 0.75

    def _has_header(self) -> bool:
        return any(column.is_named for column in self.columns)

    def _of_kind(self, kind: Kind) -> list[Column]:
        return [column for column in self.columns if column.kind is kind]

    def _with_role(self, *roles: str) -> Column | None:
        filled = (column for column in self.columns if column.kind is not Kind.MISSING)
        return next((column for column in filled if role_of(column.name) in roles), None)

    def _is_sorted(self, column: Column) -> bool:
        steps = np.diff(self.numbers.glance(column))
        return bool(np.all(steps >= 0) or np.all(steps <= 0))

    def _is_ordered(self, column: Column) -> bool:
        """Tell whether a column only rises, or only falls. A sample rules most out quickly."""
        sample = replace(column, cells=[*column.sample])
        return all(_is_strict(self.numbers.glance(each)) for each in (sample, column))

    def _dates(self) -> list[Time]:
        numeric = self._of_kind(Kind.NUMBER)
        compact = [column for column in numeric if numeric[1:] and self._is_compact(column)]
        dates = [*self._of_kind(Kind.DATE), *compact]
        # A constant date, such as that of the export, is no rival to one that varies.
        times = [self._with_time_of_day(column) for column in dates]
        times = [time for time in times if any(map(_varies, time))] or (
            times if len(self.columns[0].cells) == 1 or not self._other_times(dates) else []
        )
        return [time for time in times if names_time(time[0].name)] or times

    def _other_times(self, dates: list[Column]) -> bool:
        return any(names_time(each.name) for each in self.columns if each not in dates)

    def _is_compact(self, column: Column) -> bool:
        if not is_compact_date(column):
            return False
        return names_time(column.name) or (column is self.columns[0] and self._is_ordered(column))

    def _with_time_of_day(self, date: Column) -> Time:
        clocks = {split_stamp(cell)[1].strip("0:") for cell in date.sample}
        if any(clocks) or not (self._of_kind(Kind.CLOCK) or self._with_role("hour")):
            return (date,)
        repeats = _repeats((date,))
        for clock in sorted(self._of_kind(Kind.CLOCK), key=lambda each: not names_time(each.name)):
            if repeats or names_time(clock.name) or not clock.is_named:
                return date, clock
        return (date, *self._finer_parts(("hour", "minute", "second"))) if repeats else (date,)

    def _finer_parts(self, roles: Sequence[str]) -> list[Column]:
        parts = []
        for role in roles:
            part = self._with_role(role)
            if part is None or None in map(to_part, part.sample):
                break
            parts.append(part)
        return parts

    def _date_parts(self) -> list[Time]:
        if not self._has_header():
            return self._unnamed_date_parts()
        year = self._with_role("year")
        if year is None or not _within(self.numbers.glance(year), *_YEARS):
            return []
        parts = self._finer_parts(("month", "day", "hour", "minute", "second"))
        parts = parts or self._finer_parts(("day of year", "hour", "minute", "second"))
        parts = parts or self._finer_parts(("quarter",)) or self._periods()
        if not parts and _repeats((year,)):
            parts = self._finer_parts(("day", "hour", "minute", "second"))
        # "min" and "hours" beside a date are measurements, unless the date needs them.
        while parts and role_of(parts[-1].name) in ("hour", "minute", "second"):
            if _repeats((year, *parts[:-1])):
                break
            parts.pop()
        time = (year, *parts)
        clocks = self._of_kind(Kind.CLOCK)[:1] if parts and _repeats(time) else []
        return [(*time, *clocks)] if parts else []

    def _periods(self) -> list[Column]:
        """Find the M01 or Q1 that statistical offices write beside the year."""
        return [
            column
            for column in self._of_kind(Kind.TEXT)
            if all(cell[0] in "MQ" and to_part(cell) for cell in column.sample)
        ][:1]

    def _unnamed_date_parts(self) -> list[Time]:
        time: Time = (self.columns[0],)
        if not self.holds_years(time[0]):
            return []
        for column, largest in zip(self.columns[1:-1], (12, 31, 24, 59), strict=False):
            parts = set(map(to_part, set(column.cells) - MISSING))
            if not _repeats(time) or not parts <= set(range(largest + 1)):
                break
            time = (*time, column)
        return [time] if time[1:] else []

    def _clocks(self) -> list[Time]:
        clocks = self._of_kind(Kind.CLOCK)
        named = [clock for clock in clocks if names_time(clock.name)]
        if not named and self._named():
            return []
        return [(clock,) for clock in named or clocks]

    def _named(self) -> list[Time]:
        """Find numbers named as times, and text so named, which must then be read or refused."""
        numeric = self._of_kind(Kind.NUMBER)
        named = [column for column in numeric if names_time(column.name)]
        if not numeric[1:]:
            # A lone "time" or "days" is a measurement. A lone "year" has lost its values.
            named = [column for column in named if role_of(column.name) in ("year", "date")]
        ordered = [column for column in named if self._is_ordered(column)] or [
            column for column in named if role_of(column.name) == "time" and self._is_sorted(column)
        ]
        if ordered:
            return [(column,) for column in ordered]
        calendar = [column for column in named if role_of(column.name) in ("year", "date")]
        if calendar and _repeats(calendar[:1]) and named[1:]:
            return [(column,) for column in named]
        texts = [column for column in self._of_kind(Kind.TEXT) if _is_unread_date(column)]
        return [(column,) for column in calendar or texts]

    def _leading(self) -> list[Time]:
        """Take a first column of numbers in order, if it is not a measurement that grows."""
        numeric = self._of_kind(Kind.NUMBER)
        if (
            numeric
            and self.is_row_label(numeric[0])
            and _counts_rows(self.numbers.glance(numeric[0]))
        ):
            numeric = numeric[1:]
        if not numeric[1:] or not self._is_ordered(first := numeric[0]):
            return []
        if self.is_even(first):
            return [(first,)]
        is_telling = self.holds_years(first) or self.is_row_label(first) or len(first.cells) > 5
        return [(first,)] if is_telling and not first.is_named else []


def _is_unread_date(column: Column) -> bool:
    has_digits = all(any(map(str.isdigit, cell)) for cell in column.sample)
    return has_digits and role_of(column.name) in ("date", "time", "year", "month")


def _varies(column: Column) -> bool:
    return any(cell != column.cells[0] for cell in column.cells)


def _is_strict(values: NDArray[np.float64]) -> bool:
    steps = np.diff(values)
    return values.size > 0 and bool(np.all(steps > 0) or np.all(steps < 0))


def _counts_rows(values: NDArray[np.float64]) -> bool:
    return values.size > 0 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def _within(values: NDArray[np.float64], low: float, high: float) -> bool:
    return values.size > 0 and bool(low <= values.min() and values.max() <= high)


def _repeats(time: Sequence[Column]) -> bool:
    """Tell whether these columns leave some rows with the same time."""
    keys = [key for key in zip(*(column.cells for column in time), strict=True) if any(key)]
    return len(set(keys)) < len(keys)
