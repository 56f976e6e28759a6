"""Results laid out as plain charts and tables. Nothing here touches Qt, so workers may call it."""
