"""Ultrasonic rock physics: pressure cycles, travel-time picks and elastic constants."""
