"""The tasks of resources/definitions/landuse.yaml."""
