// The register's map. Without tiles, a grid of latitude and longitude and the parks' names give it its bearings.

import { baseMap, element, label } from "./basemap.js";

const { sites, ...background } = JSON.parse(document.getElementById("map-data").textContent);
const map = baseMap(background);

for (const site of sites) {
  const icon = L.divIcon({ html: element("span", { className: `pin ${site.verdict}` }), className: "", iconSize: [25, 25] });
  const popup = element("div");
  popup.append(element("a", { href: site.url, textContent: site.site }), element("div", { textContent: site.park }), site.summary);
  L.marker(site.at, { icon, title: `${site.site}: ${site.summary}`, zIndexOffset: site.verdict === "unacceptable" ? 1000 : 0 })
    .bindPopup(popup)
    .addTo(map);
}

const bearings = L.layerGroup().addTo(map);

function drawBearings() {
  const bounds = map.getBounds();
  bearings.clearLayers();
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

map.on("moveend", drawBearings);
map.fitBounds(L.latLngBounds(sites.map((site) => site.at)), { padding: [70, 70], maxZoom: 14 });
