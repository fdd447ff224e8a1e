"""Assigning new rows: `input_schema` reads them, `model` places them, and `training` makes the model."""
