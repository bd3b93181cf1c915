"""What an office has done by mid-season, written straight into a planted and settled one."""

from django.contrib.auth.models import Group, User
from django.db import connection
from django.db.models.functions import Mod

from claims.models import Claim
from common.importing.batch import batches
from common.importing.history import CREATED, copy_to_history
from config.roles import ADJUSTER
from policies.models import Declaration, Holder

APPROVED = 3000

_NOTIFY = """
    INSERT INTO claims_notifiedparcel (claim_id, parcel_id)
    SELECT claim_id, parcel_id FROM claims_damage ON CONFLICT DO NOTHING
"""
_APPROVE = """
    UPDATE claims_settlement
    SET state = 'approved', number = place, follows_id = NULLIF(place - 1, 0),
        approved_by_id = %s, approved_at = now()
    FROM (
        SELECT id, row_number() OVER (ORDER BY id) AS place FROM claims_settlement WHERE is_live AND net > 0
    ) AS drafts
    WHERE drafts.id = claims_settlement.id AND place <= %s
"""


def reach_midseason() -> None:
    """Histories as an import leaves them, approvals, unassigned claims and a busy adjuster."""
    for model in (Holder, Declaration):
        for records in batches(model.objects.only("pk")):
            copy_to_history(records, CREATED, by=None)
    adjuster = User.objects.create_user("midseason adjuster", is_staff=True)
    adjuster.groups.add(Group.objects.get(name=ADJUSTER.name))
    claims = Claim.objects.alias(lot=Mod("pk", 30))
    claims.filter(lot__lt=10).update(state=Claim.State.NOTIFIED)
    claims.filter(lot=10).update(state=Claim.State.ASSIGNED, adjuster=adjuster)
    with connection.cursor() as cursor:
        cursor.execute(_NOTIFY)
        cursor.execute(_APPROVE, [User.objects.create_user("midseason manager").pk, APPROVED])
