"""From ideal weights to a real array: elements, quantisation, tolerances, coupling, files."""
