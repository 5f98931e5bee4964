"""Looking at results: views, pivot tables and their exports. Nothing here imports Qt."""
