"""Schedules as validated data, and the engine that carries them out."""
