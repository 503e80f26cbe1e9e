"""The method `panels`: quadrature with a proved error, for any f, systems and curves. docs/proofs/general.md."""
