// What every map stands on: tiles, or without them coasts, borders and a grid of latitude and longitude.

// Leaflet reads a string as HTML, so users' words go in as elements.
export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
export const label = (at, text, className, direction) =>
  L.tooltip(at, { content: element("span", { textContent: text }), permanent: true, direction, className, pane: "overlayPane", opacity: 1 });

function drawGrid(map, layer) {
  const [bounds, mostLines] = [map.getBounds(), Math.min(12, map.getSize().x / 70)];
  const step = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30].find((size) => (bounds.getEast() - bounds.getWest()) / size < mostLines) ?? 60;
  const [south, west, north, east] = [bounds.getSouth(), bounds.getWest(), bounds.getNorth(), bounds.getEast()];
  const line = (ends) => L.polyline(ends, { color: "#c3cdd0", weight: 1, interactive: false }).addTo(layer);
  const degrees = (value, sides) => `${+Math.abs(value).toFixed(3)}°${sides[+(value < 0)]}`;
  for (let latitude = Math.ceil(south / step) * step; latitude < north; latitude += step) {
    line([[latitude, west], [latitude, east]]);
    label([latitude, east], degrees(latitude, "NS"), "map-label", "left").addTo(layer);
  }
  for (let longitude = Math.ceil(west / step) * step; longitude < east; longitude += step) {
    line([[south, longitude], [north, longitude]]);
    label([north, longitude], degrees(L.Util.wrapNum(longitude, [-180, 180], true), "EW"), "map-label", "bottom").addTo(layer);
  }
}

// At 1:50 million a coast can be kilometres out, which from close up would put a headland in the sea.
const CLOSEST_COAST = 10;

async function outlines(map) {
  const world = await (await fetch(new URL("../vendor/natural-earth/world_50m.json", import.meta.url))).json();
  const { land, countries, subunits } = world.objects;
  map.createPane("land").style.zIndex = 250;
  const drawn = { renderer: L.canvas({ pane: "land" }), interactive: false, color: "#8fa3a9", weight: 1 };
  const borders = [countries, subunits].map((areas) => topojson.mesh(world, areas, (a, b) => a !== b));
  return L.layerGroup([L.geoJSON(topojson.feature(world, land), { ...drawn, fillColor: "#eef3f1", fillOpacity: 1 }), L.geoJSON(borders, { ...drawn, dashArray: "5 3" })]);
}

function followWithCoasts(map) {
  let loading;
  map.on("moveend", async () => {
    if (map.getZoom() > CLOSEST_COAST && !loading) return;
    const layer = await (loading ??= outlines(map).catch(() => null));
    const shows = Boolean(layer) && map.getZoom() <= CLOSEST_COAST;
    if (shows) layer.addTo(map);
    else layer?.remove();
    map.getContainer().classList.toggle("with-sea", shows);
  });
}

export function baseMap({ tiles, attribution }) {
  const map = L.map("map", { maxZoom: 17, attributionControl: Boolean(tiles), scrollWheelZoom: false });
  L.control.scale({ imperial: false }).addTo(map);
  if (tiles) {
    L.tileLayer(tiles, { attribution: element("span", { textContent: attribution }).innerHTML, referrerPolicy: "origin" }).addTo(map);
  } else {
    const grid = L.layerGroup().addTo(map);
    map.on("moveend", () => drawGrid(map, grid.clearLayers()));
    followWithCoasts(map);
  }
  return map;
}
