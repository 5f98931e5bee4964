"""The Python console: qtconsole, with its kernel in another process."""
