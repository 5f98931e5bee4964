"""What a map shows: boundaries, the values that belong to them, and classes. Draws nothing."""
