"""The arithmetic and the checks of subscribing. Pure, like the settlement engine."""
