"""Finds an approximate solution and the sizes that prove it. Not trusted: a fault here can only lose a proof."""
