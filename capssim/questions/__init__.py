"""What may be asked of a certificate. The commands and the API ask here, and so need not know its kind."""
