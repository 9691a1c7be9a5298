"""Studies that score the library beside its peers. Each has `score(folder, seed)`."""
