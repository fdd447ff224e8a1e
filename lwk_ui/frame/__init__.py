"""What every page shares: navigation, the toolbar, one visitor's state and background work."""
