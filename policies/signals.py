"""Sent inside the transaction that holds the declaration's lock, with `receipt` and `by`."""

from django.dispatch import Signal

receipt_paid = Signal()
"""The whole receipt has been collected, or paid back if it is a refund."""
receipt_unpaid = Signal()
"""The receipt was returned or cancelled, even after `receipt_paid`: what it paid for has no effect."""
