"""The result explorer: pivot tables, charts, maps and a console."""
