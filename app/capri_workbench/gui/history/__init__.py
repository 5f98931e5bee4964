"""Past runs: the history window, and the offer to resume."""
