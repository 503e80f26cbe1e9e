"""Runs many proofs or verifications: in this process, on the local cores, or on a Dask cluster."""
