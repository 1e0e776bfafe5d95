"""Capital taxation under a balanced budget, with any length of commitment."""
