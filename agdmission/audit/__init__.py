"""Follow missions and flight logs, and measure what they see."""
