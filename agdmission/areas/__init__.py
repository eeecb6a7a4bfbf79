"""A user's file becomes named shapes in latitude and longitude."""
