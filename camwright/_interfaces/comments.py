"""A design's data put back into its file's text, so that comments and layout survive."""

import re
import tomllib
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Item, Table

_Data = dict[str, Any]

# The live page numbers each list's items under this key, so that their comments can follow them.
PLACE = "#"
# A list of inline tables that was one line is broken up once it is longer than this.
_LONGEST_LINE = 100
_BETWEEN_ITEMS = re.compile(r"(?:[\s,]|#[^\n]*)*")


def toml_text(data: _Data, source: str) -> str:
    """The source with the changes put in, or a new file where that can't be done."""
    data = without_nulls(data)
    try:
        document = tomlkit.parse(source)
        _update(document, tomllib.loads(source), data)
        if tomllib.loads(text := tomlkit.dumps(document)) == unnumbered(data):
            return text
    except (ValueError, tomlkit.exceptions.TOMLKitError):
        pass
    comments = "".join(f"{line}\n" for line in re.findall(r"(?m)^\s*(#.*)$", source))
    return comments + tomlkit.dumps(unnumbered(data))


def without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [without_nulls(item) for item in value if item is not None]
    return value


def unnumbered(value: Any) -> Any:
    """A copy without the page's numbers. Rows of plain numbers are shared."""
    if isinstance(value, dict):
        return {key: unnumbered(item) for key, item in value.items() if key != PLACE}
    return [unnumbered(item) for item in value] if is_tables(value) else value


def is_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _update(table: Any, old: _Data, new: _Data) -> None:
    tail = _pop_trailing(table)
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if key == PLACE or unnumbered(value) == old.get(key):
            continue
        item = table.get(key)
        if isinstance(item, AoT) and value and is_tables(value):
            table[key] = _update_tables(list(item), old[key], value)
        elif isinstance(item, Array) and value and is_tables(value) and is_tables(old[key]):
            table[key] = _update_inline_list(item, old[key], value)
        elif isinstance(item, InlineTable) and isinstance(value, dict):
            table[key] = tomlkit.value(_inline(item, old[key], value))
        elif isinstance(item, dict) and isinstance(value, dict):
            _update(item, old[key], value)
        else:
            table[key] = unnumbered(value)
    for item in tail:
        table.value.append(None, item)


def _pop_trailing(table: Any) -> list[Item]:
    """Remove and return the blank lines and comments at a table's end. They belong to the next."""
    body, tail = table.value.body if isinstance(table, Table) else [], list[Item]()
    while body and body[-1][0] is None and body[-1][1].as_string():
        tail.insert(0, body.pop()[1])
    return tail


def _old_indices(old: list[_Data], new: list[_Data]) -> list[int | None]:
    """Each item's old index: as the page numbered it, or else by equal keys or by position."""
    free: dict[int, _Data] = dict(enumerate(old))
    numbered, origins = any(PLACE in item for item in new), list[int | None]()
    for item in new:
        alike = (index for index, before in free.items() if before == item)
        origin = item.get(PLACE) if numbered else next(alike, None)
        known = isinstance(origin, int) and free.pop(origin, None) is not None
        origins.append(origin if known else None)
    if numbered:
        return origins
    return [
        place if index is None and place in free else index for place, index in enumerate(origins)
    ]


def _update_tables(tables: list[Table], old: list[_Data], new: list[_Data]) -> AoT:
    """The tables in their new order, each with its comments and those above it."""
    *above, last = [list[Item](), *map(_pop_trailing, tables)]
    origins, found = _old_indices(old, new), tomlkit.aot()
    for place, (origin, keys) in enumerate(zip(origins, new, strict=True)):
        table = tomlkit.table() if origin is None else tables[origin]
        _update(table, {} if origin is None else old[origin], keys)
        following = origins[place + 1] if place + 1 < len(new) else None
        tail = last if place + 1 == len(new) else above[following or 0] or [tomlkit.nl()]
        # Nothing can be put above the first table, so its comments move to its end.
        displaced = above[origin or 0] if not place else []
        for item in (*(line for line in displaced if line.as_string().strip()), *tail):
            table.value.append(None, item)
        table.trivia.indent = ""
        list.append(found, table)
        found.body.append(table)
    return found


def _update_inline_list(array: Array, old: list[_Data], new: list[_Data]) -> Any:
    """A list of inline tables, each with the comments above it and beside it."""
    text, gaps, place = array.as_string(), [], 1
    for item in array:
        # A comment may quote a step, so the search passes over comments.
        gap = _BETWEEN_ITEMS.match(text, place)
        assert gap
        gaps.append(gap[0].split("\n"))
        place = gap.end() + len(item.as_string())
    gaps.append(text[place:-1].split("\n"))
    beside = [_comment(lines[0]) for lines in gaps]
    above = [[comment for line in lines[1:] if (comment := _comment(line))] for lines in gaps]
    origins = _old_indices(old, new)
    if any("motion" in item for item in new):
        return _as_tables(new, [[] if i is None else [*above[i], beside[i + 1]] for i in origins])
    items = [
        _inline(None, {}, keys) if i is None else _inline(array[i], old[i], keys)
        for i, keys in zip(origins, new, strict=True)
    ]
    if "\n" not in text and len(line := f"[{', '.join(items)}]") < _LONGEST_LINE:
        return tomlkit.value(line)
    lines = [f"[  {beside[0]}".rstrip()]
    for i, item in zip(origins, items, strict=True):
        lines += [] if i is None else [f"  {comment}" for comment in above[i]]
        lines.append(f"  {item},  {'' if i is None else beside[i + 1]}".rstrip())
    return tomlkit.value("\n".join([*lines, *(f"  {comment}" for comment in above[-1]), "]"]))


def _as_tables(items: list[_Data], comments: list[list[str]]) -> AoT:
    """A cam with all its tables is too long for a line."""
    tables = tomlkit.aot()
    for keys, remarks in zip(items, comments, strict=True):
        table = tomlkit.table()
        for comment in filter(None, remarks):
            table.add(tomlkit.comment(comment.lstrip("# ")))
        plain = unnumbered(keys)
        table.update(
            {k: plain[k] for k in sorted(plain, key=lambda k: isinstance(plain[k], dict | list))}
        )
        tables.append(table)
    return tables


def _comment(line: str) -> str:
    return line[line.index("#") :].rstrip() if "#" in line else ""


def _inline(table: InlineTable | None, old: _Data, new: _Data) -> str:
    """An inline table's text, in which an unchanged value keeps its spelling."""
    pairs = []
    for key, value in unnumbered(new).items():
        item = table.get(key) if table is not None and value == old.get(key) else None
        text = item.as_string() if isinstance(item, Item) and not isinstance(item, dict) else ""
        pairs.append(f"{tomlkit.key(key).as_string()} = {text or _text(value)}")
    return f"{{ {', '.join(pairs)} }}" if pairs else "{}"


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return _inline(None, {}, value)
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return tomlkit.item(value).as_string()
