"""A radial ODE as the proof needs it: real, solved for u″, and rescaled at each end. Nothing here is a bound."""
