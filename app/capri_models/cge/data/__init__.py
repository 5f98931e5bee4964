"""Social accounting matrices in and out: reading, balancing, aggregation, storage and a synthetic world."""
