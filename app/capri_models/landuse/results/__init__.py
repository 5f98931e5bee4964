"""Result files: their symbols, their checks and their export."""
