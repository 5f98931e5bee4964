"""CAPRI Workbench. docs/python.md lists the public interface; every other name is internal."""

__version__ = "0.1.0"
