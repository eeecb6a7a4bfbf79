"""From a search area to a verified mission on a search-and-rescue drone."""
