"""A sector's tree of production nests, cut down to the inputs that it uses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

VINTAGES = ("old", "new")
GOOD, FACTOR, BUNDLE = "good", "factor", "bundle"


@dataclass(frozen=True, eq=False)
class Input:
    """A good, a factor, or a bundle of `parts`. `value` is its cost in the base year."""

    kind: str
    name: str
    value: float
    parts: tuple["Input", ...] = ()
    elasticity: Mapping[str, float] | None = None  # by vintage

    def walk(self) -> Iterator["Input"]:
        """Itself, and then everything below it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def substitution(self, vintage: str) -> float:
        return self.elasticity[vintage] if self.elasticity else 0.0


def technology(inputs: Mapping[str, list[Input]], elasticities: Mapping[str, float]) -> Input:
    """`inputs` are grouped as materials, energy and the kinds of factor."""

    def bundle(name: str, parts: list[Input]) -> list[Input]:
        if len(parts) < 2 and name != "production":
            return parts
        elasticity = {v: elasticities.get(f"{name}_{v}", elasticities.get(name, 0.0)) for v in VINTAGES}
        return [Input(BUNDLE, name, sum(part.value for part in parts), tuple(parts), elasticity)]

    capital_energy = bundle("capital_energy", inputs["capital"] + bundle("fuels", inputs["energy"]))
    value_added = bundle(
        "value_added", inputs["labour"] + inputs["land"] + inputs["resource"] + capital_energy
    )
    return bundle("production", bundle("materials", inputs["materials"]) + value_added)[0]
