"""Phrases that many messages share."""

import difflib
from collections.abc import Collection, Iterable
from typing import overload

from cad.messages import Message, Text, joined


@overload
def listed(words: Iterable[str], most: int | None = None) -> str: ...
@overload
def listed(words: Iterable[Text], most: int | None = None) -> Text: ...
def listed(words: Iterable[Text], most: int | None = None) -> Text:
    """Words as "a, b and c". Those past the first `most` are only counted."""
    shown = list(words)
    if most is not None and len(shown) > most:
        shown[most:] = [f"{len(shown) - most} more"]
    *first, last = shown
    return joined(", ", first) + " and " + last if first else last


def counted(count: float, noun: str) -> str:
    """As in "1 hole" and "2 holes"."""
    return f"{count:g} {noun}s" if count > 1 else f"{count:g} {noun}"


def listed_keys(keys: Iterable[str]) -> Text:
    return listed(Message("{:key}", key) for key in keys)


def nearest_word(word: str, known: Collection[str]) -> str | None:
    swapped = [w for w in known if sorted(w) == sorted(word.lower())]
    return next(iter(swapped or difflib.get_close_matches(word.lower(), list(known), n=1)), None)


def suggestion(word: str, known: Collection[str]) -> str:
    """The nearest known word, or all of them if none is near."""
    near = nearest_word(word, known)
    return f"did you mean {near}?" if near else f"use one of {', '.join(known)}"
