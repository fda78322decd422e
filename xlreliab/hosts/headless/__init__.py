"""Recalculating a workbook without a spreadsheet application."""

from xlreliab.hosts.headless.recalculation import Problem, RecalcResult, recalc, recalc_bytes

__all__ = ["Problem", "RecalcResult", "recalc", "recalc_bytes"]
