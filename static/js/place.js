// The project form's map. The server reads what is typed, and its echo says what to draw.

import { baseMap, element, label } from "./basemap.js";

const NEW_SOUTH_WALES = [[-37.5, 141], [-28.2, 153.6]];
const data = (id) => JSON.parse(document.getElementById(id).textContent);
const echo = document.getElementById("place");
const boxes = echo.closest("form").elements;
const { towns, ...background } = data("map-background");
const map = baseMap(background);
const [pins, names] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
const pin = (at, kind, zIndexOffset) => {
  const icon = L.divIcon({ html: element("span", { className: `pin ${kind}` }), className: "", iconSize: [25, 25] });
  L.marker(at, { icon, zIndexOffset, interactive: false, keyboard: false }).addTo(pins);
};
const mapTop = () => map.getContainer().getBoundingClientRect().top;
let [sites, clicked, drawn, topBefore] = [[], false, false, 0];

// The names that there is room for.
function drawNames() {
  const taken = [];
  names.clearLayers();
  for (const place of [...sites, ...towns].filter(({ at }) => map.getBounds().contains(at))) {
    const [point, isSite] = [map.latLngToContainerPoint(place.at), sites.includes(place)];
    const width = 16 + 7 * place.name.length;
    const side = point.x + width > map.getSize().x - 50 ? "left" : "right"; // clear of the grid's labels
    const room = L.bounds(point.subtract([side === "left" ? width : 6, 9]), point.add([side === "left" ? 6 : width, 9]));
    if (taken.some((other) => other.intersects(room))) continue;
    taken.push(room);
    if (!isSite) L.circleMarker(place.at, { radius: 2, color: "#66777e", interactive: false }).addTo(names);
    label(place.at, isSite ? `\u2002${place.name}\u2002` : place.name, isSite ? "map-label park" : "map-label", side).addTo(names);
  }
}

function draw() {
  const { at, sites: others } = data("map-data");
  sites = others;
  pins.clearLayers();
  for (const site of sites) pin(site.at, "other", 0);
  if (at) pin(at, "here", 1000);
  const points = [...sites.map((site) => site.at), ...(at ? [at] : [])];
  // Leave the view alone after a click, and while a position is half typed.
  if (!clicked && (at || !boxes.latitude.value || !drawn)) {
    if (points.length) map.fitBounds(points, { padding: [50, 50], maxZoom: sites.length ? 14 : 9, animate: false });
    else map.fitBounds(NEW_SOUTH_WALES, { animate: false });
  }
  [clicked, drawn] = [false, true];
  drawNames();
}

map.on("moveend", drawNames);
map.on("click", ({ latlng }) => {
  const { lat, lng } = latlng.wrap();
  [boxes.latitude.value, boxes.longitude.value] = [lat.toFixed(5), lng.toFixed(5)];
  for (const name of ["easting", "northing", "zone"]) boxes[name].value = "";
  clicked = true;
  boxes.latitude.dispatchEvent(new Event("input", { bubbles: true }));
});
echo.addEventListener("htmx:beforeSwap", () => (topBefore = mapTop()));
echo.addEventListener("htmx:afterSwap", () => {
  if (clicked) scrollBy(0, mapTop() - topBefore); // a longer echo must not push the map from under the pointer
  draw();
});

// An echo that could not be refreshed must not stay on the page looking current.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  echo.parentElement.addEventListener(failure, () => {
    echo.replaceChildren("The position could not be checked. Save to try again.");
    pins.clearLayers();
  });
}
draw();
