"""Growth, mortality and spawning potential, from measured fish."""
