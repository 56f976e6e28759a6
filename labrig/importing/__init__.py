"""Turning a manifest or a folder of recordings into steps and shots."""
