"""One module for each sample file. Its `build()` gives the bytes."""
