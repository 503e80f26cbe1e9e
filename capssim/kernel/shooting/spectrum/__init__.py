"""The spectrum of one real equation, by counting zeros. No theorem of existence uses it. docs/proofs/sturm.md."""
