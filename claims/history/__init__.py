"""Past seasons of our own policies, which underwriting reads as a holder's or a parcel's record."""
