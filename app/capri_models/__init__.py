"""Open models that run in the workbench without a licence."""
