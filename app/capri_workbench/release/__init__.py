"""Publishing and verifying a stable release."""
