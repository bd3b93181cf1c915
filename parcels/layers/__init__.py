"""Opening map layers: their attributes, and their outlines in longitude and latitude."""
