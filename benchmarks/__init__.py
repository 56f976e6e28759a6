"""Speed, memory and accuracy, measured as ratios within one run. Run all with `python -m benchmarks`."""
