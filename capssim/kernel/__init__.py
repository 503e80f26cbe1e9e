"""All that a proof must trust. Imports nothing else from capssim; docs/proofs/mathematics.md derives every bound."""
