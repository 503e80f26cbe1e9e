"""All that a proof must trust. Imports nothing else from capssim; docs/mathematics.md derives every bound."""
