"""New rows in old clusters: `precedent` reads them, `model` places them, and `learning` makes the model."""
