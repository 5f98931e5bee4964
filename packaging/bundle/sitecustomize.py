"""Keeps the bundle from the libraries that the user installed for another Python of the same version."""

import site
import sys

if site.USER_SITE:
    sys.path[:] = [entry for entry in sys.path if not entry.startswith(site.USER_SITE)]
