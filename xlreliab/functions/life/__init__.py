"""Functions of life data."""

from xlreliab.functions.life import fits, records, without_likelihood

__all__ = ["fits", "records", "without_likelihood"]
