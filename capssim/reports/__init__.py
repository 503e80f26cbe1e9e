"""Puts certificates into words, tables and pictures. It computes no bound, and rounds only in the safe direction."""
