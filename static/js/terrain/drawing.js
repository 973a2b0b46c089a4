// Drawing fills in a box of coordinates, and the box draws itself. So either can be used alone.

import { at } from "./map.js";

const MOST_HANDLES = 300;
const read = (box) =>
  box.value.split("\n").map((line) => line.trim().split(/[\s,;]+/).slice(0, 2).map(Number)).filter((point) => point.length === 2 && point.every(Number.isFinite));
const point = ({ lng, lat }) => [lng, lat].map((metres) => +metres.toFixed(1));

export function drawOn(map, boxes) {
  const form = boxes[0].form;
  const layer = L.layerGroup().addTo(map);
  const shapeOf = (box) => form.elements[box.dataset.points]?.value ?? (box.dataset.points || "points");
  const isDrawn = (box) => !["anywhere", "file"].includes(shapeOf(box));
  const write = (box, points) => {
    box.value = points.map((each) => `${each.join(", ")}\n`).join("");
    box.scrollTop = box.scrollHeight;
    draw();
  };
  let active;

  function draw() {
    layer.clearLayers();
    for (const box of boxes.filter((each) => isDrawn(each))) {
      const [points, style] = [read(box), { color: "#a8241c", weight: 3, interactive: false }];
      const outline = { line: L.polyline, area: L.polygon }[shapeOf(box)]?.(points.map(at), style).addTo(layer);
      points.forEach((each, index) => {
        if (points.length > MOST_HANDLES) return outline || L.circleMarker(at(each), { ...style, radius: 2 }).addTo(layer);
        const icon = L.divIcon({ className: "vertex", iconSize: [13, 13] });
        L.marker(at(each), { icon, draggable: true, keyboard: false })
          .on("drag", ({ latlng }) => outline?.setLatLngs(points.with(index, point(latlng)).map(at)))
          .on("dragend", ({ target }) => write(box, points.with(index, point(target.getLatLng()))))
          .addTo(layer);
      });
    }
  }

  function activate(box) {
    active = box;
    for (const button of form.querySelectorAll("[data-draw]")) button.ariaPressed = String(button.dataset.draw === box?.name);
    map.getContainer().classList.toggle("drawing-now", Boolean(box));
    map.doubleClickZoom[box ? "disable" : "enable"]();
    document.getElementById("drawing-help").textContent = box ? "Click the map to add a point. Drag a point to move it." : "";
  }

  map.on("click", ({ latlng }) => {
    if (active) write(active, [...read(active), point(latlng)]);
  });
  form.addEventListener("click", ({ target }) => {
    const { draw: drawing, undo, clear } = target.closest("button")?.dataset ?? {};
    const box = form.elements[drawing ?? undo ?? clear];
    if (drawing) {
      activate(box === active ? null : box);
      map.getContainer().scrollIntoView({ block: "nearest" });
    } else if (undo ?? clear) write(box, undo ? read(box).slice(0, -1) : []);
  });
  form.addEventListener("input", ({ target }) => {
    if (target.name === "shape") activate(isDrawn(boxes[0]) ? boxes[0] : null);
    draw();
  });
  activate(form.elements.shape && isDrawn(boxes[0]) && !boxes[0].value.trim() ? boxes[0] : null);
  draw();
}
