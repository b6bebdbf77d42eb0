"""CPUE standardisation: from a logbook to a yearly index."""
