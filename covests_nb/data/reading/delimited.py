"""Split a text file into rows."""

import csv
import re
from collections.abc import Sequence

from covests_nb.data.reading.cells import MISSING, Page, Row, commonest, is_datum, spread
from covests_nb.data.reading.choices import quoted
from covests_nb.data.reading.sniffing import find_delimiter, first_record, split_line
from covests_nb.data.reading.spaced import split_header, split_on_spaces

_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_RULER = re.compile(r"```.*|[-=_+|: ]*[-=_]{3}[-=_+|: ]{5,}")
_SUSPECT_LINE = re.compile(r"\n *+(?:[#%]|//|```|---|===|___|[|+][-:]).*")
_FIRST_CELL = re.compile(r"[^,;\s|]*")


def split_text(text: str, decimal: str | None) -> Page:
    """Split text on its delimiter, leaving out comments."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    all_lines = text.split("\n")
    declared = _DECLARED_DELIMITER.fullmatch(all_lines[0])
    lines, places = _without(all_lines, _comments(text) | ({1} if declared else set()))
    start = first_record(lines)
    comment = _comment_above(all_lines, places[start]) if start is not None else ""
    delimiter = declared[1] if declared else find_delimiter(lines, comment, decimal)
    if delimiter == " ":
        rows = split_on_spaces(lines, places)
        width = commonest([len(row) for row in spread(list(filter(None, rows)))] or [0])
        return Page(rows, places, "line", delimiter, split_header(comment, width))
    if delimiter is None:
        rows = [split_line(line, None) for line in lines]
    elif '"' in text:
        rows, places = _split_quoted(delimiter, lines, places)
    else:
        rows = _split_unquoted(delimiter, lines)
    return Page(rows, places, "line", delimiter, split_line(comment, delimiter))


def _without(lines: list[str], skipped: set[int]) -> tuple[list[str], Sequence[int]]:
    """Leave out some lines, and return the others with their line numbers."""
    if not skipped:
        return lines, range(1, len(lines) + 1)
    places = [place for place in range(1, len(lines) + 1) if place not in skipped]
    return [lines[place - 1] for place in places], places


def _comments(text: str) -> set[int]:
    """Find the line numbers of comments, rulers and code fences."""
    suspects: list[tuple[int, str]] = []
    place, position = 1, 0
    for match in _SUSPECT_LINE.finditer("\n" + text):
        place += text.count("\n", position, match.start())
        position = match.start()
        suspects.append((place, match[0].strip()))
    # One line that starts with "%" is more likely a header, such as "% change".
    signs = ("#", "//", "%") if sum(line[0] == "%" for _, line in suspects) > 1 else ("#", "//")
    return {
        place
        for place, line in suspects
        if _RULER.fullmatch(line) or (line.startswith(signs) and not _starts_missing(line))
    }


def _starts_missing(line: str) -> bool:
    return _FIRST_CELL.findall(line)[0] in MISSING  # "#N/A" is a cell, not a comment.


def _comment_above(lines: list[str], place: int) -> str:
    """Return the last comment before a line, where NumPy and others write the header."""
    above = (line.strip() for line in reversed(lines[: place - 1]))
    texts = (line.lstrip("#% ") for line in above if line.startswith(("#", "%")))
    return next((text for text in texts if text and text not in MISSING), "")


def _split_unquoted(delimiter: str, lines: list[str]) -> list[Row]:
    """Split as the csv module would, but faster."""
    return [tuple(map(str.strip, line.split(delimiter))) if line else () for line in lines]


def _split_quoted(
    delimiter: str, lines: list[str], places: Sequence[int]
) -> tuple[list[Row], list[int]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    row_places = []
    start = 0
    try:
        for cells in reader:
            if reader.line_num > start + 1 and _holds_rows(cells, delimiter):
                raise csv.Error
            rows.append(tuple(map(str.strip, cells)))
            row_places.append(places[start])
            start = reader.line_num
    except csv.Error:
        raise ValueError(
            f"The cell on line {places[start]} ({quoted(lines[start])}) runs on too far. "
            'Look for a " that is never closed, and remove it.'
        ) from None
    _make_room_for_row_names(rows, lines)
    return rows, row_places


def _holds_rows(cells: Sequence[str], delimiter: str) -> bool:
    """Tell whether a quoted cell has swallowed rows of the table."""
    inner = [line.split(delimiter) for cell in cells for line in cell.split("\n")[1:]]
    return any(
        len(row) >= max(2, len(cells)) and any(is_datum(cell.strip(' "')) for cell in row)
        for row in inner
    )


def _make_room_for_row_names(rows: list[Row], lines: list[str]) -> None:
    """R's write.table quotes its row names, and gives them no cell in the header."""
    if len(rows) > 1 and len(rows[0]) + 1 == len(rows[1]) > 2 and rows[1][-1]:
        all_quoted = lines[0].count('"') == 2 * len(rows[0]) and lines[1].startswith('"')
        if all_quoted and not any(map(is_datum, rows[0])):
            rows[0] = ("", *rows[0])
