"""What a column's name says about time."""

import re
from functools import lru_cache

from covests_nb.data.reading.calendar_words import fold

_WORDS = {
    "year": "year years yr yyyy yy jahr annee an ano anno jaar rok год 年",
    "quarter": "quarter qtr quartal trimestre",
    "month": "month months mon mo mm monat mois mes mese maand месяц 月",
    "day": "day days dy dd tag jour dia giorno dag день 日",
    "day of year": "doy yday dayofyear",
    "hour": "hour hours hr hh stunde heure",
    "minute": "minute minutes min mn",
    "second": "second seconds sec ss",
    "date": "date dates datetime datum fecha yyyymm yyyymmdd yearmonth дата 日期 日付 날짜",
    "time": "time times t timestamp period week zeit uhrzeit temps hora tiempo время 时间 時刻",
    "counter": "index idx id n no nr obs row rownames step sample trial iteration",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in fold(words).split()}
_QUALIFIERS = frozenset(
    {"observation", "decimal", "elapsed", "calendar", "local", "utc", "gmt", "unix", "number"}
    | {"start", "end", "of", "the", "in", "s", "ms", "us", "ns", "h"}
)
_BRACKETS = re.compile(r"[(\[].*[)\]]")


@lru_cache(maxsize=1024)
def role_of(name: str) -> str | None:
    """Return "year", "date", "time" and so on for a name that says so, and None otherwise."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub("", name[:80]))
    words = [word for word in re.findall(r"[^\W_]+", fold(spaced)) if word not in _QUALIFIERS]
    if words == ["day", "year"]:
        return "day of year"
    if "".join(words) in _ROLES:
        return _ROLES["".join(words)]
    roles = [_ROLES.get(word) for word in words]
    # "time_min" and "Date Time" are times. "reaction time" and "min temp" are measurements.
    return roles[0] if roles and all(roles) and roles[0] in ("date", "time") else None


def names_time(name: str) -> bool:
    """Tell whether a name is that of a time, or of a part of a date."""
    return role_of(name) not in (None, "counter")
