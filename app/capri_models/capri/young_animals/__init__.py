"""The markets for calves, heifers, piglets and lambs, which tie the animal activities to each other."""
