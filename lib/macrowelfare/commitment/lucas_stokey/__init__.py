"""Labour taxes and public debt under limited commitment, in the economy of Lucas and Stokey."""
