// A study's map, in the grid's own metres: it needs no tiles. The server chooses every colour and word.

import { element, label } from "../basemap.js";

export const at = ([east, north]) => L.latLng(north, east);
const tip = (words) => element("span", { textContent: words });

async function contours(url, renderer) {
  const levels = await (await fetch(url)).json();
  const lines = levels.map(({ height_m, is_index, lines }) =>
    L.polyline(lines.map((line) => line.map(at)), { renderer, color: "#5a4630", weight: is_index ? 1.1 : 0.5, opacity: 0.6 })
      .bindTooltip(`${height_m} m`, { sticky: true }));
  return L.layerGroup(lines);
}

function drawn(shape, { source }, soil) {
  const rings = shape.points.map((ring) => ring.map(at));
  if (shape.kind === "Point") {
    const fillColor = shape.role === "boulder" ? "#fff" : source;
    return [L.circleMarker(rings[0][0], { radius: 4, color: "#17262b", weight: 1, fillColor, fillOpacity: 1 })];
  }
  const kind = shape.kind === "Polygon" ? L.polygon : L.polyline;
  if (shape.role !== "place") return [kind(rings, { color: source, weight: 2, dashArray: "5 4", fillOpacity: 0.08 })];
  const casing = kind(rings, { color: "#fff", weight: 8, fill: false, lineCap: "butt", interactive: false });
  return [casing, kind(rings, { color: shape.colours[soil], weight: 5, lineCap: "butt" })];
}

// As many as there is room for, names first.
function labels(map, shapes, layer) {
  const taken = [];
  layer.clearLayers();
  for (const shape of shapes.filter((each) => each.label).sort((a, b) => isNaN(b.label) - isNaN(a.label))) {
    const start = at(shape.points[0][0]);
    const point = map.latLngToContainerPoint(start);
    const room = L.bounds(point.subtract([0, 10]), point.add([16 + 8 * shape.label.length, 10]));
    if (!map.getBounds().contains(start) || taken.some((other) => other.intersects(room))) continue;
    taken.push(room);
    L.circleMarker(start, { radius: 2.5, color: "#17262b", weight: 1, fillColor: "#fff", fillOpacity: 1, interactive: false }).addTo(layer);
    label(start, shape.label, "map-label", "right").addTo(layer);
  }
}

function whereabouts(map) {
  const control = L.control({ position: "bottomright" });
  const shown = element("div", { className: "whereabouts", hidden: true });
  control.onAdd = () => shown;
  control.addTo(map);
  map.on("mousemove", ({ latlng }) => Object.assign(shown, { hidden: false, textContent: `${latlng.lng.toFixed(0)} E, ${latlng.lat.toFixed(0)} N` }));
}

export function terrainMap(container, data, soil) {
  const whole = L.latLngBounds(data.corners.map(at));
  const maxZoom = Math.log2(32 / data.cell_m);
  const map = L.map(container, { crs: L.CRS.Simple, minZoom: -12, maxZoom, zoomSnap: 0, attributionControl: false, scrollWheelZoom: false, maxBounds: whole.pad(0.5) });
  const places = data.shapes.filter((shape) => shape.role === "place").flatMap((shape) => shape.points.flat().map(at));
  const marked = places.length ? L.latLngBounds(places) : whole;
  const span = (bounds) => map.distance(bounds.getSouthWest(), bounds.getNorthEast());
  const reach = Math.max(span(marked) * 1.4, 700 * Math.min(data.cell_m, 2));
  const near = [-1, 1].map((side) => at([marked.getCenter().lng + (side * reach) / 2, marked.getCenter().lat + (side * reach) / 2]));
  map.fitBounds(span(whole) > 2 * reach ? near : whole, { animate: false });
  map.setMinZoom(map.getBoundsZoom(whole) - 1);
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: false }).addTo(map);
  whereabouts(map);
  map.createPane("ground").style.zIndex = 300;
  map.createPane("contours").style.zIndex = 350;
  L.imageOverlay(data.hillshade, whole, { pane: "ground", alt: "Hillshade" }).addTo(map);
  for (const shape of data.shapes) drawn(shape, data, soil).map((each) => each.addTo(map)).at(-1).bindTooltip(tip(shape.words), { sticky: true });
  const named = L.layerGroup().addTo(map);
  map.on("moveend", () => labels(map, data.shapes, named)).fire("moveend");

  const layers = data.layers.map((url, index) => L.imageOverlay(url, whole, { pane: "ground", zIndex: 2 + index, className: "classed" }));
  layers.contours = contours(data.contours, L.canvas({ pane: "contours", tolerance: 2 }));
  const boxes = [...document.querySelectorAll("[data-layer]")];
  async function show() {
    const seen = new Set();
    for (const key of document.querySelectorAll("[data-key]")) {
      key.hidden = !boxes.find((box) => box.dataset.layer === key.dataset.key).checked || seen.has(key.textContent);
      if (!key.hidden) seen.add(key.textContent);
    }
    await Promise.all(boxes.map(async (box) => (await layers[box.dataset.layer])[box.checked ? "addTo" : "removeFrom"](map)));
  }
  for (const box of boxes) box.addEventListener("change", show);
  show();
  return map;
}
