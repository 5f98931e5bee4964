"""The one reader of users' tables and YAML files, however they were saved."""
