"""The parts of the Objective page."""
