"""Computer-assisted proofs of self-similar profiles."""
