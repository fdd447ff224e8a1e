"""The demos. Exported scripts import them from here."""
