"""An acta's signature and photos, encoded anew and not yet stored."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from uuid import uuid4

from django.core.files.base import ContentFile, File
from django.utils.translation import gettext as _

from claims.fieldwork import images
from claims.fieldwork.entries import at
from claims.fieldwork.shots import stated_shot
from claims.models import Claim, Photo
from common.problems import Problem, Refused


@dataclass
class Attachments:
    signature: File | str | None = None
    """A name, if it is stored already."""
    photos: list[Photo] = field(default_factory=list)
    unread: list[Problem] = field(default_factory=list)


def read_attachments(
    claim: Claim, signature: File | None, photos: Sequence[tuple[str, File]], shots: object = None
) -> Attachments:
    """`shots` lists, by each parcel's path, the time and place of its photos in their order."""
    read = Attachments()
    try:
        if signature is not None:
            read.signature = ContentFile(images.signature_png(signature), f"{uuid4().hex}.png")
    except Refused as refusal:
        read.unread += at("signature", refusal.problems)
    parcels = {str(parcel.number): parcel for parcel in claim.declaration.parcels.all()} if photos else {}
    listed = shots.items() if isinstance(shots, Mapping) else ()
    stated = defaultdict(lambda: iter(()), {path: iter(it) for path, it in listed if isinstance(it, list)})
    for place, (number, upload) in enumerate(photos, 1):
        shot = stated_shot(next(stated[f"parcels.{number}"], None))
        try:
            jpeg, from_exif = images.photo_and_shot(upload)
        except Refused as refusal:
            message = _("Foto %(place)d: %(cause)s") % {"place": place, "cause": refusal}
            read.unread.append(Problem(message, field=f"parcels.{number}.photos"))
        else:
            image = ContentFile(jpeg, f"{uuid4().hex}.jpg")
            facts = asdict(shot.completed_by(from_exif))
            read.photos.append(Photo(parcel=parcels.get(number), image=image, **facts))
    return read
