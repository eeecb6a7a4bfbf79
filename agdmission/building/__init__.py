"""`build`: the whole pipeline, from an area to checked mission files."""
