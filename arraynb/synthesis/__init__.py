"""One module for each method of synthesis."""
