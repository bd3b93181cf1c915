// When and where a photo was taken. A JPEG and a HEIC both hold a TIFF block after the mark "Exif\0\0".
const MARK = /Exif\0\0(II\*\0|MM\0\*)/;
const [DETAILS, GPS, TAKEN, UTC_OFFSET] = [0x8769, 0x8825, 0x9003, 0x9011];
const [LATITUDE, LONGITUDE, ACCURACY] = [2, 4, 31];
const [ASCII, RATIONAL] = [2, 5];

/** Gives what is known of `taken_at`, `latitude`, `longitude` and `accuracy`. */
export function exifOf(buffer) {
  const found = MARK.exec(new TextDecoder("latin1").decode(buffer));
  if (!found) return {};
  const tiff = new DataView(buffer, found.index + 6);
  try {
    const directory = (at) => (at ? tagsAt(tiff, at, found[1][0] === "I") : {});
    const first = directory(tiff.getUint32(4, found[1][0] === "I"));
    return { ...timeOf(directory(first[DETAILS])), ...placeOf(directory(first[GPS])) };
  } catch (error) {
    if (error instanceof RangeError) return {};
    throw error;
  }
}

function tagsAt(tiff, start, isLittleEndian) {
  const short = (at) => tiff.getUint16(at, isLittleEndian);
  const long = (at) => tiff.getUint32(at, isLittleEndian);
  const tags = {};
  for (let index = 0; index < short(start); index += 1) {
    const entry = start + 2 + 12 * index;
    const [type, count, value] = [short(entry + 2), long(entry + 4), long(entry + 8)];
    const each = (read) => Array.from({ length: Math.min(count, 32) }, (_, place) => read(place));
    const letter = (place) => String.fromCharCode(tiff.getUint8((count > 4 ? value : entry + 8) + place));
    if (type === ASCII) tags[short(entry)] = each(letter).join("").split("\0")[0];
    else if (type === RATIONAL) tags[short(entry)] = each((place) => long(value + 8 * place) / long(value + 8 * place + 4));
    else tags[short(entry)] = value;
  }
  return tags;
}

/** A time with no offset is the camera's local time, which is this phone's. */
function timeOf(tags) {
  const [, year, month, day, time] = /^(\d{4}):(\d\d):(\d\d) (\d\d:\d\d:\d\d)$/.exec(tags[TAKEN]) ?? [];
  const offset = /^[+-]\d\d:\d\d$/.test(tags[UTC_OFFSET]) ? tags[UTC_OFFSET] : "";
  const taken = year && new Date(`${year}-${month}-${day}T${time}${offset}`).toJSON();
  return taken ? { taken_at: taken } : {};
}

function placeOf(tags) {
  const [latitude, longitude] = [LATITUDE, LONGITUDE].map((tag) => {
    const [degrees, minutes, seconds] = Array.isArray(tags[tag]) ? tags[tag] : [];
    return (["S", "W"].includes(tags[tag - 1]) ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
  });
  // A phone that withholds the place writes zeros.
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) || !(latitude || longitude)) return {};
  const accuracy = tags[ACCURACY]?.[0];
  return { latitude, longitude, ...(Number.isFinite(accuracy) && { accuracy }) };
}
