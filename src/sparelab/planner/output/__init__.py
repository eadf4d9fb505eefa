"""Answers -> a table, a workbook, a report or the terminal."""
