"""The linear programme, one file a block. Equations and variables keep the names of the GLOBIOM paper."""
