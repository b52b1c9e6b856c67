"""One reader for each kind of file. Each loads its library on first use."""
