"""The report of a design."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from camwright._blocks import Block, Table
from camwright._evaluation import Evaluation
from camwright._report.curvature import curvature_blocks
from camwright._report.page import Page
from camwright._study import Study


def design_page(evaluation: Evaluation) -> Page:
    """The whole report, which ends with the long tables and the design itself."""
    study = evaluation._study
    blocks = design_blocks(study)
    blocks += [t for p in study.profiles[:1] for t in (p.curvatures(), p.coordinates())]
    keys, values = zip(*_settings("", evaluation.design.to_dict()), strict=True)
    blocks.append(Table("The design", {"key": keys, "value": values}, folded=True))
    return replace(checks_page(evaluation), lead=study.scene(), blocks=blocks)


def checks_page(evaluation: Evaluation) -> Page:
    """The verdict, the checks and the figures alone."""
    design = evaluation.design
    return Page(design.name, design._spec.title, evaluation.checks, evaluation.figures, (), ())


def design_blocks(study: Study) -> list[Block]:
    return [*(b for profile in study.profiles for b in curvature_blocks(profile)), *study.blocks()]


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
