"""The parts that the Explore, Path and Objective pages are laid out from."""
