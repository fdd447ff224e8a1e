"""What the command and the dashboard agree on about how it was started."""

# Environment variables. The file that a new visit starts on, and which way round it is.
OPEN_FILE, OPEN_SAMPLES = "LWK_OPEN_FILE", "LWK_OPEN_SAMPLES"
# Set unless --no-keep was given. Even so, nothing is kept while the server is shared.
KEEP_RECENT = "LWK_KEEP_RECENT"
# The user may set this one: a folder to use in place of their data folder.
DATA_FOLDER = "LWK_DATA_DIR"

# The addresses that only this computer can reach.
LOOPBACK = ("localhost", "127.0.0.1", "::1")
