"""From a rough solution to an exact ū with a residual as small as is asked."""
