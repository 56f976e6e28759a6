"""Buffer delay curves: their fit, their file and their uncertainty."""
