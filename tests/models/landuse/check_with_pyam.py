"""Runs in pyam's own environment, and prints what pyam finds in the IAMC files that it is given."""

import json
import sys
from unittest.mock import MagicMock


def refuse_network(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        raise RuntimeError("The check must not use the network.")


def findings(table):
    variables = table.variable
    totals = [v for v in variables if any(other.rpartition("|")[0] == v for other in variables)]
    totals = [v for v in totals if not v.startswith(("Price", "Yield"))]
    additive = [v for v in variables if not v.startswith(("Price", "Yield"))]
    close = {"rtol": 1e-9, "atol": 1e-9}
    return {
        "model": table.model,
        "scenario": table.scenario,
        "region": table.region,
        "year": table.year,
        "values": len(table.data),
        "totals": totals,
        "wrong_totals": [v for v in totals if table.check_aggregate(v, **close) is not None],
        "wrong_worlds": [v for v in additive if table.check_aggregate_region(v, **close) is not None],
        "meta": table.meta.iloc[0].astype(str).to_dict(),
    }


if __name__ == "__main__":
    sys.addaudithook(refuse_network)
    # pyam imports its clients for IIASA's databases at once. They are not installed.
    sys.modules.update(dict.fromkeys(("ixmp4", "pyam.ixmp4", "pyam.iiasa"), MagicMock()))
    import pyam

    print(json.dumps([findings(pyam.IamDataFrame(path)) for path in sys.argv[1:]]))
