"""The manual in the Help menu."""
