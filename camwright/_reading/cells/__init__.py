"""Splits a text file or a workbook into rows of cells, and interprets single cells."""
