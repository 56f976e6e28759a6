"""Units, traces, clocks, instrument roles and their drivers."""
