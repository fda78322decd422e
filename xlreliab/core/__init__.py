"""The mathematics, on numpy and scipy. Nothing here knows of cells."""
