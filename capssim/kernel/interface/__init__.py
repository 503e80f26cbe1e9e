"""What a method of proof is. Each method builds on this folder, and `theorems` reaches a method only through it."""
