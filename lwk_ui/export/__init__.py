"""What a user takes away, all made from one `Analysis`. No Streamlit here."""
