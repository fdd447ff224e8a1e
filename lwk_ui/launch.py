"""The environment variables by which the command tells the dashboard how it was started."""

# The file that a new visit starts on, and which way round it is.
OPEN_FILE, OPEN_SAMPLES = "LWK_OPEN_FILE", "LWK_OPEN_SAMPLES"
# Set unless --no-keep was given. Even so, nothing is kept while the server is shared.
KEEP_RECENT = "LWK_KEEP_RECENT"
# The user may set this one: a folder to use in place of their data folder.
DATA_FOLDER = "LWK_DATA_DIR"
