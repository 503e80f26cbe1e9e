"""The certificate and its check, and what follows from one that passes."""
