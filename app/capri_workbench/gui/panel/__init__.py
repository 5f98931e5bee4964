"""The settings panel that is generated for a task."""
