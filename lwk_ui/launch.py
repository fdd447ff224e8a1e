"""The environment variables by which the command tells the dashboard how it was started."""

# The file that a new visit starts on, and which way round it is.
OPEN_FILE, OPEN_SAMPLES = "LWK_OPEN_FILE", "LWK_OPEN_SAMPLES"
