"""The first rows of a table, for a terminal or a notebook."""

from __future__ import annotations

from . import _arrays, _native

SHOWN_ROWS = 10
# The listing of `keys` is this long for most files, and is of use only as a whole.
MAX_WHOLE_ROWS = 200
MAX_LINE_WIDTH = 120
MISSING = "null"


def _shown_rows(table: _native.Table) -> int:
    is_listing = all(info["kind"] == "text" for info in table.columns())
    return min(table.rows, MAX_WHOLE_ROWS if is_listing else SHOWN_ROWS)


def _cells(table: _native.Table, index: int, kind: str, rows: int) -> list[str]:
    if kind == "text":
        return [MISSING if text is None else text for text in table.texts(index, rows)]
    values = _arrays.view(table, index, kind)[:rows]
    if kind == "time":
        return [str(time).removesuffix(".000").replace("NaT", MISSING) for time in values]
    nulls = ("nan", str(_arrays.NULL_INTEGER))
    return [MISSING if text in nulls else text for text in map(str, values.tolist())]


def _columns(table: _native.Table) -> list[list[str]]:
    """For each column its name, its unit or else its type, and its first cells."""
    rows = _shown_rows(table)
    columns = []
    for index, info in enumerate(table.columns()):
        unit = info["unit"] if info["kind"] == "float" else None
        columns.append([info["name"], unit or info["kind"], *_cells(table, index, info["kind"], rows)])
    return columns


def _title(table: _native.Table) -> str:
    title = f"bufr.Table: {table.rows:,} × {len(table.columns())}"
    return title if table.rows == _shown_rows(table) else f"{title}, of which the first {_shown_rows(table)} rows"


def as_text(table: _native.Table) -> str:
    # A text from a file must not steer the terminal.
    columns = [[cell if cell.isprintable() else repr(cell) for cell in column] for column in _columns(table)]
    lines = [""] * len(columns[0])
    left_out: list[str] = []
    for column in columns:
        width = max(map(len, column))
        is_listing = len(lines) > SHOWN_ROWS + 2
        if left_out or (lines[0] and len(lines[0]) + width > MAX_LINE_WIDTH and not is_listing):
            left_out.append(column[0])
        else:
            lines = [f"{line}{cell:<{width}}  " for line, cell in zip(lines, column, strict=True)]
    more = [f"and the columns {', '.join(left_out)}"] if left_out else []
    return "\n".join([_title(table), *(line.rstrip() for line in lines), *more])


def as_html(table: _native.Table) -> str:
    from html import escape

    def row(tag: str, cells: tuple[str, ...]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    names, units, *rows = zip(*_columns(table), strict=True)
    head = row("th", names) + row("td", units)
    body = "".join(row("td", cells) for cells in rows)
    return f"<div><small>{_title(table)}</small><table><thead>{head}</thead><tbody>{body}</tbody></table></div>"
