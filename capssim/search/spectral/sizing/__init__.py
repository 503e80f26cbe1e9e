"""The method, the inverse and the radii with which the kernel can prove a given ū."""
