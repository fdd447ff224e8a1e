"""Where the data comes from: demos, uploads, and the controls of the Data page."""
