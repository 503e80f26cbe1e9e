"""A plain rule and finite differences, against panels."""
