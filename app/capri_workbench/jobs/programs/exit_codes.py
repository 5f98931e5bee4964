"""GAMS's return codes in words."""

from capri_workbench.windows import IS_WINDOWS

_MEANINGS = {
    1: "a solver was still to be called, which should never happen",
    2: "the model has a compilation error",
    3: "the model met an execution error, or aborted",
    4: "a system limit was reached",
    5: "a file could not be read or written",
    6: "a command-line option is wrong. Check the GAMS options",
    7: "its licence is missing, expired or too small for this model. Choose another GAMS in the settings",
    8: "it met a fault of its own",
    9: "it could not be started",
    10: "it ran out of memory",
    11: "the disk is full",
    109: "the scratch folder could not be made",
    110: "there are too many scratch folders. Delete the old ones",
    112: "the scratch folder could not be deleted",
    113: "its script gamsnext could not be written",
    114: "its parameter file could not be written",
    115: "an environment variable could not be read",
    400: "its compiler could not be started",
    401: "the model's folder does not exist",
    402: "it could not enter the model's folder",
    404: "its own folder has a space in its name",
    405: "the model's folder has a space in its name",
    406: "the scratch extension has a space in it",
    407: "its compiler ended with an unexpected code",
    408: "the process folder was not found",
    409: "its compiler library was not found",
    410: "its compiler library is incomplete",
    909: "it could not extend PATH. Shorten that variable",
    1000: "a command-line parameter is missing",
    2000: "it could not install its interrupt handler",
    3000: "it could not find the current folder, which happens on a UNC path",
    4000: "its compile and execute module was not found",
    5000: "its library for options could not be loaded",
}


def explain_gams_exit(code: int) -> str:
    # Other systems than Windows keep only the low byte.
    low_bytes = {} if IS_WINDOWS else {known % 256: text for known, text in _MEANINGS.items()}
    meaning = _MEANINGS.get(code) or low_bytes.get(code) or "this code is not one of its own. See the log"
    return f"GAMS returned {code}: {meaning}."
