"""Where to count the zeros of the linearised solution, and at which levels. The kernel checks each count."""
