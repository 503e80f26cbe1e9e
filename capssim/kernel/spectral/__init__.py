"""Proofs in H²(μ), in the eigenbasis of L. Here is what both methods use; each has a folder of its own."""
