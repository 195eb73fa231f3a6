"""Quick bounds that tell the search which designs it need not calculate."""
