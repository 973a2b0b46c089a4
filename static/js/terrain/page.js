import { drawOn } from "./drawing.js";
import { terrainMap } from "./map.js";
import { showStorm } from "./storm.js";

const data = JSON.parse(document.getElementById("terrain-data").textContent);
const maps = [...document.querySelectorAll(".terrain .map")].map((container, soil) => terrainMap(container, data, soil));
const boxes = [...document.querySelectorAll("[data-points]")];
if (boxes.length) drawOn(maps[0], boxes);
if (data.storm) showStorm(maps, data);
