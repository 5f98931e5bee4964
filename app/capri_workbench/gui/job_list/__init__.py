"""The list of jobs and their live logs."""
