"""What the checks do. Each function runs in a child process, where it may crash or hang."""
