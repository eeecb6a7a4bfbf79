"""Grid, airspace, route and sorties: pure functions in metres."""
