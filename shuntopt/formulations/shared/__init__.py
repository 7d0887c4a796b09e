"""What several kinds of problem have in common."""
