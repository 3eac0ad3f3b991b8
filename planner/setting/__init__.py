"""What every method starts from: the problem, its separations, and the ways to fail."""
