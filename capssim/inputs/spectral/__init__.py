"""Configs for the methods in H²(μ)."""
