// Leaflet reads strings as HTML, so every text reaches it inside an element.
const card = document.getElementById("parcel-map");
const view = card.querySelector(".map-view");
const { recintos, tiles } = JSON.parse(document.getElementById("parcel-map-data").textContent);
const FIT = { padding: [28, 28], maxZoom: 18, animate: false };

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function draw(map, recinto) {
  const shape = L.geoJSON(recinto.outline, { className: `recinto band-${recinto.band}` }).addTo(map);
  const text = element("span", element("strong", recinto.numbers), " ", element("small", recinto.figure));
  const icon = L.divIcon({ html: text, className: `map-label band-${recinto.band}`, iconSize: [0, 0] });
  // The keyboard reaches parcels through the list beside the map.
  const label = L.marker(recinto.centre, { icon, keyboard: false }).addTo(map);
  const details = element("div", ...[...recinto.parcels, `SIGPAC ${recinto.reference}`].map((line) => element("div", line)));
  const explain = () => map.openPopup(details, recinto.centre, { closeButton: false, offset: [0, -4] });
  const visit = () => {
    map.fitBounds(shape.getBounds(), FIT);
    explain();
  };
  shape.on("click", explain);
  label.on("click", visit);
  return { reference: recinto.reference, bounds: shape.getBounds(), text, visit };
}

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** Labels that collide lose their figure; one that still covers another waits for a closer zoom. */
function thinOut(texts) {
  const measure = () => texts.map((text) => text.getBoundingClientRect());
  for (const text of texts) text.className = "";
  measure().forEach((box, at, boxes) => {
    texts[at].classList.toggle("brief", boxes.some((other) => other !== box && overlap(box, other)));
  });
  const shown = [];
  measure().forEach((box, at) => {
    if (shown.some((other) => overlap(box, other))) texts[at].classList.add("crowded");
    else shown.push(box);
  });
}

function start() {
  // The wheel and a single finger are left to scroll the page.
  const map = L.map(view, {
    center: recintos[0].centre, zoom: FIT.maxZoom, maxZoom: 20, zoomSnap: 0.25,
    zoomControl: false, scrollWheelZoom: false, dragging: !L.Browser.mobile, trackResize: false,
  });
  map.attributionControl.setPrefix(false);
  L.control.zoom({ zoomInTitle: view.dataset.zoomIn, zoomOutTitle: view.dataset.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);

  const drawn = recintos.map((recinto) => draw(map, recinto));
  const everything = drawn.reduce((bounds, one) => bounds.extend(one.bounds), L.latLngBounds([]));
  const showAll = () => map.closePopup().fitBounds(everything, FIT);
  const thinLabels = () => thinOut(drawn.map((one) => one.text));
  showAll();
  thinLabels();
  map.on("moveend", thinLabels);

  if (tiles.url) {
    const attribution = element("span", tiles.attribution).innerHTML;
    // Public tile servers ask to know the site; they are not told the page.
    L.tileLayer(tiles.url, { attribution, maxZoom: 20, maxNativeZoom: 19, referrerPolicy: "strict-origin" }).addTo(map);
  }
  card.querySelector("[data-all]").addEventListener("click", showAll);
  for (const button of card.querySelectorAll("[data-recinto]")) {
    button.addEventListener("click", drawn.find((one) => one.reference === button.dataset.recinto).visit);
  }
  return map;
}

// On a visit the card starts hidden, and a map cannot be fitted to a box with no size.
let map;
new ResizeObserver(() => {
  if (view.clientWidth) (map ??= start()).invalidateSize();
}).observe(view);
