"""The drivers that come with labrig. None has been tried on hardware."""
