"""The report of a design."""

from collections.abc import Iterator
from typing import Any

from camwright._blocks import Block, Table
from camwright._evaluation import Evaluation
from camwright._report.curvature import curvature_blocks
from camwright._report.page import Page


def design_page(evaluation: Evaluation, appendix: bool = True) -> Page:
    """The appendix is the long tables, and the design itself."""
    study, design = evaluation._study, evaluation.design
    blocks: list[Block] = [b for profile in study.profiles for b in curvature_blocks(profile)]
    blocks += study.blocks()
    if appendix:
        blocks += [t for p in study.profiles[:1] for t in (p.curvatures(), p.coordinates())]
        keys, values = zip(*_settings("", design.to_dict()), strict=True)
        blocks.append(Table("The design", {"key": keys, "value": values}, folded=True))
    title = design._spec.title
    return Page(design.name, title, evaluation.checks, evaluation.figures, study.scene(), blocks)


def _settings(key: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _settings(f"{key}.{name}".lstrip("."), item)
    elif isinstance(value, list):
        yield key, f"{len(value)} points"
    elif value is not None:
        yield key, f"{value:.10g}" if isinstance(value, float) else str(value)
