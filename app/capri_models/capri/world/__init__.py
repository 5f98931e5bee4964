"""World balances and bilateral trade."""
