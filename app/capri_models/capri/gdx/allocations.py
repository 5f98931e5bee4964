"""The allocations of feed and fertiliser: capreg/chk_feed_*.gdx and fert/priFertDist_*.gdx."""

from capri_models.capri.gdx.symbols import Symbol

FEED = Symbol(
    "p_feed",
    ("region", "activity", "item"),
    "Feed [t per unit]; ENNE and CRPR: share of the need that is met",
)
FEED_BALANCE = Symbol("p_feedBalance", ("region", "feed", "position"), "SUPPLY = LOSSES + USE [1000 t]")
FERTILISER = Symbol("p_priFertDist", ("region", "activity", "nutrient", "source"), "Fertiliser [kg/ha]")
NUTRIENT_BALANCE = Symbol(
    "p_nutrientBalance", ("region", "nutrient", "position"), "MINFER + EXCRET = LOSSES + USE [1000 t]"
)
