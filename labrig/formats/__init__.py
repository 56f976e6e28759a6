"""Reading the waveform files and tables that labs have."""
