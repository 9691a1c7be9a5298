"""Experiments: the paper's, the scores on measured data and the benchmarks."""
