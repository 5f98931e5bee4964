"""Land: arable land with permanent crops, and grassland. Neither turns into the other."""

from typing import Any

from capri_models.capri.region import Array, Region


def land_use(region: Region) -> Array:
    """The hectares of each land type (row) that a unit of each activity (column) takes."""
    return region.membership(region.land_users)


def land_endowment(region: Region) -> Array:
    """The observed area of each land type [1000 ha]."""
    return land_use(region) @ region.levels


def state_land(m: Any, region: Region) -> None:
    import pyomo.core as pyo

    users = region.land_users
    endowment = dict(zip(users, land_endowment(region).tolist(), strict=True))

    def land_balance(m: Any, land: str) -> Any:
        return sum(m.level[crop] for crop in users[land]) <= endowment[land]

    m.land_balance = pyo.Constraint(list(users), rule=land_balance, doc="Crops fit on their land [1000 ha]")
