"""From executed chapters to pages: one chapter alone, or the whole book."""
