"""The tasks of resources/definitions/cge.yaml."""
