"""The tasks that `resources/definitions/stability_tasks.yaml` declares."""
