"""Arrays, their patterns and their figures of merit. Uses NumPy and SciPy alone."""
