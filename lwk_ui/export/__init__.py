"""What a user takes away. Everything is made from one `Result`, and only `menu` needs Streamlit."""
