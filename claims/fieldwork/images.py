"""Uploads are decoded and encoded anew, so that nothing but their pixels is ever stored or served."""

from io import BytesIO

from django.core.files.base import File
from django.utils.translation import gettext as _
from pi_heif import register_heif_opener
from PIL import Image, ImageOps

from claims.fieldwork.shots import Shot, exif_shot
from common.problems import Refused

MOST_PHOTOS = 60
MOST_MEGABYTES = 10
MOST_MEGAPIXELS = 52
LONGEST_SIDE = 1600
_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")

register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)


def photo_jpeg(upload: File) -> bytes:
    return photo_and_shot(upload)[0]


def photo_and_shot(upload: File) -> tuple[bytes, Shot]:
    """The JPEG, and the time and place that were stripped from it."""
    image, shot = _decoded(upload)
    return _encoded(image, "JPEG"), shot


def signature_png(upload: File) -> bytes:
    image, _shot = _decoded(upload)
    if image.getcolors(1):
        raise Refused(_("La firma está en blanco."))
    return _encoded(image, "PNG")


def _decoded(upload: File) -> tuple[Image.Image, Shot]:
    if upload.size > MOST_MEGABYTES * 2**20:
        raise Refused(_("Una imagen no puede pasar de %(most)d MB.") % {"most": MOST_MEGABYTES})
    upload.seek(0)
    data = upload.read()
    try:
        Image.open(BytesIO(data), formats=_FORMATS).verify()
        opened = Image.open(BytesIO(data), formats=_FORMATS)
        if opened.width * opened.height > MOST_MEGAPIXELS * 10**6:
            raise Image.DecompressionBombError
        shot = exif_shot(opened)
        opened.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        image = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise Refused(
            _("Una imagen no puede pasar de %(most)d megapíxeles.") % {"most": MOST_MEGAPIXELS}
        ) from None
    except Exception:
        # Each decoder fails in its own way on a broken file.
        raise Refused(_("El fichero no es una imagen JPEG, PNG, WebP o HEIC.")) from None
    paper = Image.new("RGB", image.size, "white")
    paper.paste(image, mask=image)
    return paper, shot


def _encoded(image: Image.Image, kind: str) -> bytes:
    output = BytesIO()
    image.save(output, kind)
    return output.getvalue()
