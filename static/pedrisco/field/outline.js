// Where a parcel is: its outline with the adjuster on it, and the way to it in the phone's maps.
import { $, say, worded, words } from "./page.js";
import { allow, follow, isAllowed, stopFollowing } from "./position.js";

const METRES_PER_DEGREE = 111_195;
const recintos = JSON.parse($("#parcel-map-data")?.textContent ?? "{}").recintos ?? [];
const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
let recinto;

function mapsLink({ lat, lng }, name) {
  const [point, label] = [`${lat.toFixed(6)},${lng.toFixed(6)}`, encodeURIComponent(name)];
  return isApple ? `https://maps.apple.com/?ll=${point}&q=${label}` : `geo:${point}?q=${point}(${label})`;
}

/** Metres east and south of the parcel's centre. At this scale the earth is flat. */
function projected([longitude, latitude]) {
  const { lat, lng } = recinto.centre;
  return [(longitude - lng) * Math.cos((lat * Math.PI) / 180) * METRES_PER_DEGREE, (lat - latitude) * METRES_PER_DEGREE];
}

function distanceToEdge([x, y], [fromX, fromY], [toX, toY]) {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const along = Math.max(0, Math.min(1, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}

function draw(place) {
  const { type, coordinates } = recinto.outline;
  const rings = (type === "Polygon" ? coordinates : coordinates.flat()).map((ring) => ring.map(projected));
  const here = place && projected([place.longitude, place.latitude]);
  const points = [...rings.flat(), ...(here ? [here] : [])];
  const [[left, width], [top, height]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values) - Math.min(...values)];
  });
  const margin = Math.max(width, height) / 12;
  $("#outline").setAttribute("viewBox", [left - margin, top - margin, width + 2 * margin, height + 2 * margin].join(" "));
  $("#outline path").setAttribute("d", rings.map((ring) => `M${ring.join("L")}Z`).join(""));
  for (const [selector, radius] of [[".accuracy", place?.accuracy], [".here", margin / 3]]) {
    const [cx, cy, r] = here ? [...here, radius] : [0, 0, 0];
    for (const [name, value] of Object.entries({ cx, cy, r })) $(`#outline ${selector}`).setAttribute(name, value);
  }
  if (!here) return;
  const edges = rings.flatMap((ring) => ring.slice(1).map((point, index) => distanceToEdge(here, ring[index], point)));
  const [metres, accuracy] = [Math.min(...edges), place.accuracy].map((length) => Math.round(length).toLocaleString("es-ES"));
  const isInside = $("#outline path").isPointInFill(Object.assign($("#outline").createSVGPoint(), { x: here[0], y: here[1] }));
  say($("#whereabouts"), worded(isInside ? words.inside : words.outside, { metres, accuracy }));
}

/** The receiver drains the battery, so it runs only while the outline is in sight. */
function locate() {
  stopFollowing();
  $("#locate").checked = isAllowed();
  say($("#whereabouts"), !recinto ? words.noOutline : isAllowed() ? words.locating : "");
  if (!recinto) return;
  draw();
  if (isAllowed() && $("#place").open) follow(draw, () => say($("#whereabouts"), words.denied));
}

export function showPlace(part) {
  recinto = recintos.find(({ reference }) => reference === part?.sigpac);
  $("#place").hidden = !part?.path.startsWith("parcels.");
  for (const shown of [$("#outline"), $("#directions")]) shown.toggleAttribute("hidden", !recinto);
  if (recinto) $("#directions").href = mapsLink(recinto.centre, part.title);
  locate();
}

$("#place").ontoggle = locate;
$("#locate").onchange = ({ target }) => (allow(target.checked), locate());
