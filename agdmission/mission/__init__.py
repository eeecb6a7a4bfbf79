"""Mission items, and the files that hold them."""
