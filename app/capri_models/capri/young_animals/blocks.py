"""The country blocks within which young animals are traded."""

_MEMBERS = {
    "EU_WEST": ("AT", "BE", "DE", "DK", "EL", "ES", "FI", "FR", "IE", "IT", "LU", "NL", "PT", "SE", "UK"),
    "EU_EAST": ("CY", "CZ", "EE", "HR", "HU", "LT", "LV", "MT", "PL", "SI", "SK"),
    "BUR": ("BG", "RO"),
    "WBA": ("AL", "BA", "ME", "MK", "RS", "XK"),
}
_BLOCK_OF = {country: block for block, countries in _MEMBERS.items() for country in countries}


def block_of(country: str, eu_composition: str) -> str:
    """Norway, Turkey and the UK outside the EU are each a block of their own."""
    if country == "UK" and eu_composition == "BREXIT":
        return country
    return _BLOCK_OF.get(country, country)
