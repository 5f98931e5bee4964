"""The tasks that resources/definitions/capri.yaml names. Each job handles one country."""
