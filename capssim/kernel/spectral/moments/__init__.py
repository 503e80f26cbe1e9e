"""The methods `sharp` and `paper`: exact moments, for an f that is a sum of powers. docs/proofs/mathematics.md."""
