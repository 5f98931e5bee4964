"""Plans, and the job manager that runs them."""
