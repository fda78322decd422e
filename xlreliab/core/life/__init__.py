"""Estimates from life data: failures, suspensions, inspection intervals and late entry."""
