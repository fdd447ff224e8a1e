"""Small shared controls, and the escapes that keep users' text literal."""
