"""The link to an autopilot, verified transfers, and a stand-in vehicle."""
