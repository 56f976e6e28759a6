"""Colours, type, icons and the small widgets of which pages are made."""
