"""What is measured once a plan is decided. No decision imports this."""
