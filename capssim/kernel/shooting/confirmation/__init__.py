"""Checks what a certificate in H²(μ) says against a proof by shooting. docs/proofs/confirmation.md."""
