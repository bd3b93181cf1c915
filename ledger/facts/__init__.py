"""What the documents say that the journal should hold."""

from collections.abc import Collection

from common.lookups import Among
from ledger.facts.fact import Fact, Policy
from ledger.facts.indemnities import advance_facts, settlement_facts
from ledger.facts.premiums import premium_facts
from ledger.facts.transfers import transfer_facts
from policies.models import Declaration


def facts_of(declaration_ids: Collection[int]) -> list[Fact]:
    """Oldest first, in seven queries at most."""
    found = Declaration.objects.filter(Among("pk", declaration_ids)).order_by()
    policies = {
        row[0]: Policy(*row) for row in found.values_list("pk", "number", "state", "holder", "holder__nif")
    }
    sources = (premium_facts, advance_facts, settlement_facts, transfer_facts)
    facts = (fact for source in sources for fact in source(policies) if fact.amount)
    return sorted(facts, key=lambda fact: fact.occurred_on)
