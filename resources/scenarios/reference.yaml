description: No change. The result equals the baseline.
