import { drawOn } from "./drawing.js";
import { terrainMap } from "./map.js";

const map = terrainMap(JSON.parse(document.getElementById("terrain-data").textContent));
const boxes = [...document.querySelectorAll("[data-points]")];
if (boxes.length) drawOn(map, boxes);
