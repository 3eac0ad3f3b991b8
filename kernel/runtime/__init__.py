"""What all packages need in order to run: errors, time limits and the compiler."""
