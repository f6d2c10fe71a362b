"""Blocks in the units in which a report shows them."""

from dataclasses import replace

import numpy as np

from cad.messages import Message, worded
from cad.units import Unit
from camwright._framework.blocks import Block, Chart, Column, Drawing, Mark, Note, Table
from camwright._framework.display import in_length_unit, readable


def in_display_units(block: Block, unit: Unit) -> Block:
    """The block with its lengths in `unit`, and its rates at a readable size."""
    if isinstance(block, Note):
        return replace(block, paragraphs=[worded(text, unit) for text in block.paragraphs])
    block = replace(block, caption=worded(block.caption, unit))
    if isinstance(block, Drawing):
        return _drawing(block, unit)
    if isinstance(block, Table):
        return _table(block, unit)
    return _chart(block, unit) if isinstance(block, Chart) else block


def _largest(*columns: Column) -> float:
    sizes = np.abs(np.concatenate([np.empty(0), *(np.asarray(c, float) for c in columns)]))
    return float(sizes[np.isfinite(sizes)].max(initial=0))


def _mark(mark: Mark, unit: Unit) -> Mark:
    return mark._replace(text=worded(mark.text, unit))


def _drawing(drawing: Drawing, unit: Unit) -> Drawing:
    """Its shapes stay in mm. The unit is that of its scale bar and its legend."""
    clock = drawing.clock
    if clock:
        name, factor = in_length_unit(clock.name, unit)
        clock = clock._replace(name=name, values=factor * clock.values)
    marks = [_mark(mark, unit) for mark in drawing.marks]
    return replace(drawing, marks=marks, clock=clock, unit=unit)


def _chart(chart: Chart, unit: Unit) -> Chart:
    x_name, across = in_length_unit(chart.x_name, unit)
    y_name, up = readable(chart.y_name, _largest(*(s.y for s in chart.series)), unit)

    def convert(mark: Mark) -> Mark:
        point = complex(across * mark.point.real, up * mark.point.imag)
        return _mark(mark, unit)._replace(point=point)

    series = [s._replace(x=across * np.asarray(s.x), y=up * np.asarray(s.y)) for s in chart.series]
    return replace(
        chart,
        x_name=x_name,
        y_name=y_name,
        series=series,
        marks=[convert(mark) for mark in chart.marks],
        log_ceiling=chart.log_ceiling and up * chart.log_ceiling,
        joints=[across * joint for joint in chart.joints],
    )


def _table(table: Table, unit: Unit) -> Table:
    columns: dict[str, Column] = {}
    for name, column in table.columns.items():
        if any(isinstance(cell, str | Message) for cell in column):
            columns[name] = [worded(c, unit) if isinstance(c, Message) else c for c in column]
        else:
            new_name, factor = readable(name, _largest(column), unit)
            columns[new_name] = column if factor == 1 else factor * np.asarray(column, float)
    return replace(table, columns=columns)
