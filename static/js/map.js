// The register's map. Sites that are close together are drawn as one, in the colour of the worst.

import { baseMap, element, label } from "./basemap.js";

const VERDICTS = ["acceptable", "tolerable", "none", "unacceptable"]; // by severity
const WORDS = ["acceptable", "tolerable if ALARP", "societal risk needs assessing", "unacceptable"];
const { sites, parks, ...background } = JSON.parse(document.getElementById("map-data").textContent);
const map = baseMap(background);
const drawn = L.layerGroup().addTo(map);

const clusters = new Supercluster({
  extent: 256, // so that the radius is in pixels
  radius: 50,
  maxZoom: map.getMaxZoom(),
  map: ({ severity, park }) => ({ severity, park }),
  reduce: (all, one) => Object.assign(all, { severity: Math.max(all.severity, one.severity), park: all.park === one.park ? one.park : -1 }),
}).load(
  sites.map(([entry, north, east, severity, name, park]) => ({ geometry: { type: "Point", coordinates: [east, north] }, properties: { entry, severity, name, park } })),
);

async function open(at, held) {
  const content = element("div", { textContent: "Loading…" });
  const popup = L.popup(at, { content, offset: [0, -4], maxHeight: 300 }).openOn(map);
  const query = new URLSearchParams(held.map(({ properties }) => ["entry", properties.entry]));
  const response = await fetch(`${map.getContainer().dataset.popup}?${query}`, { redirect: "error" }).catch(() => null);
  if (response?.ok) content.innerHTML = await response.text();
  else content.textContent = "This could not be loaded. Reload the page.";
  popup.update();
}

function marker(feature, at) {
  const { cluster, cluster_id: id, point_count: count, point_count_abbreviated: short, severity, name } = feature.properties;
  const html = element("span", { className: `${cluster ? "cluster" : "pin"} ${VERDICTS[severity]}`, textContent: short ?? "" });
  const icon = L.divIcon({ html, className: "", iconSize: cluster ? [36, 36] : [25, 25] });
  const title = cluster ? `${count} sites, at worst ${WORDS[severity]}` : `${name}: ${WORDS[severity]}`;
  function press() {
    const zoom = cluster ? clusters.getClusterExpansionZoom(id) : Infinity;
    if (zoom <= map.getMaxZoom()) map.setView(at, zoom);
    else open(at, cluster ? clusters.getLeaves(id, 20) : [feature]);
  }
  return L.marker(at, { icon, title, zIndexOffset: severity * 1000 })
    .on("click", press)
    .on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && press());
}

// A name is left out where it would run into another, or into a marker.
function draw() {
  const bounds = map.getBounds();
  const inView = clusters.getClusters([bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()], Math.round(map.getZoom()));
  const places = inView.map(({ geometry }) => L.latLng(geometry.coordinates[1], geometry.coordinates[0]));
  const taken = places.map((at) => map.latLngToContainerPoint(at)).map(({ x, y }) => L.bounds([x - 14, y - 14], [x + 14, y + 14]));
  drawn.clearLayers();
  inView.forEach((feature, index) => {
    const [at, { cluster, name, park }] = [places[index], feature.properties];
    marker(feature, at).addTo(drawn);
    const [words, { x, y }] = [cluster ? parks[park] : name, map.latLngToContainerPoint(at)];
    const room = words && L.bounds([x + 15, y - 9], [x + 25 + words.length * 7.5, y + 9]);
    if (!room || taken.some((other) => other.intersects(room))) return;
    taken.push(room);
    label(at, `${cluster ? "\u2003" : "\u2002"}${words}`, "map-label park", "right").addTo(drawn);
  });
}

map.on("moveend", draw);
map.fitBounds(L.latLngBounds(sites.map((site) => site.slice(1, 3))), { padding: [70, 70], maxZoom: 14 });
