// The factor of safety through a storm, with a map for each soil. They move together.

import { at } from "./map.js";

export function showStorm(maps, { storm, corners }) {
  const slider = document.getElementById("time");
  const areas = document.querySelectorAll("[data-area]");
  const layers = maps.map((map, soil) =>
    L.imageOverlay(storm.soils[soil].frames[slider.value], corners.map(at), { pane: "ground", zIndex: 9, className: "classed" }).addTo(map));
  function show() {
    slider.ariaValueText = slider.nextElementSibling.value = storm.times[slider.value];
    storm.soils.forEach((soil, index) => {
      layers[index].setUrl(soil.frames[slider.value]);
      areas[index].textContent = soil.areas[slider.value];
    });
  }
  slider.addEventListener("input", show);
  show();
  for (const url of storm.soils.flatMap((soil) => soil.frames)) new Image().src = url;

  let following = false;
  for (const leader of maps) {
    leader.on("move", () => {
      if (following) return;
      following = true;
      for (const map of maps) if (map !== leader) map.setView(leader.getCenter(), leader.getZoom(), { animate: false });
      following = false;
    });
  }
}
