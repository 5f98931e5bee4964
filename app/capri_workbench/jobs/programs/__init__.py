"""GAMS and R jobs: their include files, their command lines and what their listings say."""
