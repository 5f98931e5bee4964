"""What the tasks store in GDX files, and how they read it back."""
