"""Gauss–Laguerre rules, against exact moments."""
