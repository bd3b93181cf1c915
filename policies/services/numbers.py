"""The number that a new policy, parcel or installation takes."""

from policies.models import Declaration, Installation, InsuredParcel
from tariffs.models import Plan


def proposed_number(plan: Plan) -> str:
    """The next of the plan's series: harvest, line and five digits."""
    series = f"{plan.harvest_year}-{plan.line}-"
    taken = Declaration.objects.filter(number__regex=rf"^{series}[0-9]{{5}}$").order_by("-number")
    last = taken.values_list("number", flat=True).first()
    return f"{series}{int(last.removeprefix(series)) + 1 if last else 1:05}"


def next_number(good: InsuredParcel | Installation) -> int:
    siblings = good.declaration.parcels if isinstance(good, InsuredParcel) else good.parcel.installations
    return (siblings.order_by("-number").values_list("number", flat=True).first() or 0) + 1
