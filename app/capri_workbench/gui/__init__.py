"""The windows. Views hold no rules."""
