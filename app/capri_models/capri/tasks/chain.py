"""The tasks that a scenario with the market model needs, in the order in which they run."""

CHAIN = (
    "Prepare FAOSTAT database",
    "Prepare national database",
    "Finish national database",
    "Build regional time series",
    "Build regional database",
    "Build global database",
    "Generate trend projection",
    "Baseline calibration market model",
    "Baseline calibration supply models",
)
