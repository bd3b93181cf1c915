"""Sent inside the transaction that holds the declaration's lock. A receipt's carry `receipt` and `by`."""

from django.dispatch import Signal

receipt_paid = Signal()
"""The whole receipt has been collected, or paid back if it is a refund."""
receipt_unpaid = Signal()
"""The receipt was returned or cancelled, even after `receipt_paid`: what it paid for has no effect."""

cover_changed = Signal()
"""Sent before committing, with the `ids` of declarations that may now cover other land or other dates.

Each of them is marked as changed already. The holder's policies of other harvests may depend on them.
"""

money_moved = Signal()
"""Sent last in any service that changes what is charged, owed or paid, with its declarations' `ids`."""
