"""What every page shares: navigation, the sidebar, one visitor's state and background work."""
