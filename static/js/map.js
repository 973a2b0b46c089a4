// The register's map. Without tiles, a grid of latitude and longitude and the parks' names give it its bearings.

const { sites, tiles, attribution } = JSON.parse(document.getElementById("map-data").textContent);
const map = L.map("map", { maxZoom: 17, attributionControl: Boolean(tiles), scrollWheelZoom: false });
L.control.scale({ imperial: false }).addTo(map);

// Leaflet reads a string as HTML, so users' words go in as elements.
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const label = (at, text, className, direction) =>
  L.tooltip(at, { content: element("span", { textContent: text }), permanent: true, direction, className, pane: "overlayPane", opacity: 1 });

for (const site of sites) {
  const icon = L.divIcon({ html: element("span", { className: `pin ${site.verdict}` }), className: "", iconSize: [25, 25] });
  const popup = element("div");
  popup.append(element("a", { href: site.url, textContent: site.site }), element("div", { textContent: site.park }), site.summary);
  L.marker(site.at, { icon, title: `${site.site}: ${site.summary}`, zIndexOffset: site.verdict === "unacceptable" ? 1000 : 0 })
    .bindPopup(popup)
    .addTo(map);
}

const bearings = L.layerGroup().addTo(map);

function drawGrid(bounds) {
  const step = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30].find((size) => (bounds.getEast() - bounds.getWest()) / size < 12) ?? 60;
  const [south, west, north, east] = [bounds.getSouth(), bounds.getWest(), bounds.getNorth(), bounds.getEast()];
  const line = (ends) => L.polyline(ends, { color: "#c3cdd0", weight: 1, interactive: false }).addTo(bearings);
  const degrees = (value, sides) => `${+Math.abs(value).toFixed(3)}°${sides[+(value < 0)]}`;
  for (let latitude = Math.ceil(south / step) * step; latitude < north; latitude += step) {
    line([[latitude, west], [latitude, east]]);
    label([latitude, east], degrees(latitude, "NS"), "map-label", "left").addTo(bearings);
  }
  for (let longitude = Math.ceil(west / step) * step; longitude < east; longitude += step) {
    line([[south, longitude], [north, longitude]]);
    label([north, longitude], degrees(longitude, "EW"), "map-label", "bottom").addTo(bearings);
  }
}

function drawBearings() {
  const bounds = map.getBounds();
  bearings.clearLayers();
  if (!tiles) drawGrid(bounds);
  const inView = sites.filter((site) => bounds.contains(site.at));
  const parks = Map.groupBy(inView, (site) => site.park);
  if (parks.size === 1 && inView.length <= 30) {
    for (const site of inView) label(site.at, `\u2002${site.site}`, "map-label park", "right").addTo(bearings);
  } else if (parks.size <= 30) {
    for (const [park, held] of parks) {
      const extent = L.latLngBounds(held.map((site) => site.at));
      const above = map.layerPointToLatLng(map.latLngToLayerPoint([extent.getNorth(), extent.getCenter().lng]).subtract([0, 6]));
      label(above, park, "map-label park", "top").addTo(bearings);
    }
  }
}

if (tiles) L.tileLayer(tiles, { attribution: element("span", { textContent: attribution }).innerHTML, referrerPolicy: "origin" }).addTo(map);
map.on("moveend", drawBearings);
map.fitBounds(L.latLngBounds(sites.map((site) => site.at)), { padding: [70, 70], maxZoom: 14 });
