"""What is open, and the threads that work on it. Nothing here is a widget."""
