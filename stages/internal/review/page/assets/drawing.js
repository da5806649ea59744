/** @type {SVGSVGElement|null} */
const drawing = document.querySelector("#drawing svg");
const deepestZoom = 32;

/**
 * Lets the reader zoom with the buttons, a double click or a pinch on a touchpad, and then drag.
 * @param {SVGSVGElement} svg
 * @param {HTMLElement} frame
 */
function makeZoomable(svg, frame) {
  const view = svg.viewBox.baseVal;
  const { width, height } = view;
  const [zoomIn, zoomOut] = frame.querySelectorAll("button");
  const unit = () => 1 / (svg.getScreenCTM()?.a || 1);

  function settle() {
    view.x = Math.min(Math.max(view.x, 0), width - view.width);
    view.y = Math.min(Math.max(view.y, 0), height - view.height);
    zoomIn.disabled = view.width <= width / deepestZoom;
    zoomOut.disabled = view.width >= width;
    svg.classList.toggle("zoomed", !zoomOut.disabled);
    svg.style.setProperty("--unit", String(unit()));
  }

  /**
   * @param {number} factor
   * @param {MouseEvent} [event] says which point stays where it is; by default the middle does
   */
  function zoom(factor, event) {
    const at = event
      ? new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse())
      : new DOMPoint(view.x + view.width / 2, view.y + view.height / 2);
    const share = Math.min(Math.max(view.width / width / factor, 1 / deepestZoom), 1);
    const change = (share * width) / view.width;
    Object.assign(view, { x: at.x - (at.x - view.x) * change, y: at.y - (at.y - view.y) * change, width: share * width, height: share * height });
    settle();
  }

  zoomIn.addEventListener("click", () => zoom(2));
  zoomOut.addEventListener("click", () => zoom(1 / 2));
  svg.addEventListener("dblclick", (event) => zoom(2, event));
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 200), event);
  }, { passive: false });

  let last = { clientX: 0, clientY: 0 };
  svg.addEventListener("pointerdown", (event) => (last = event));
  svg.addEventListener("pointermove", (event) => {
    if (event.buttons) {
      const size = unit();
      view.x -= (event.clientX - last.clientX) * size;
      view.y -= (event.clientY - last.clientY) * size;
      settle();
    }
    last = event;
  });
  new ResizeObserver(settle).observe(frame);
}

/**
 * Describes the edge that is pointed at. Thin lines are hard to hit, so each gets a wide, unseen twin.
 * @param {SVGSVGElement} svg
 * @param {HTMLElement} frame
 */
function addTips(svg, frame) {
  /** @type {HTMLElement} */
  const tip = pick(frame, ".tip");
  /** @type {SVGGElement} */
  const targets = pick(svg, ".lines").cloneNode(true);
  targets.setAttribute("class", "targets");
  svg.append(targets);

  targets.addEventListener("pointerover", (event) => {
    const edge = data.edges[Number(/** @type {SVGElement} */ (event.target).dataset.edge)];
    tip.replaceChildren(make("b", "", edge.name), " ", edge.link, make("small", "", (edge.weight && `Weight ${edge.weight}. `) + (edge.note ?? "")));
    tip.hidden = false;
    const box = frame.getBoundingClientRect();
    tip.style.left = `${Math.max(Math.min(event.clientX - box.left + 12, box.width - tip.offsetWidth), 0)}px`;
    tip.style.top = `${event.clientY - box.top + 16}px`;
  });
  // A finger leaves as soon as it is lifted, so its tip stays until the next touch.
  targets.addEventListener("pointerleave", (event) => (tip.hidden = event.pointerType !== "touch"));
  document.addEventListener("pointerdown", (event) => (tip.hidden ||= !targets.contains(/** @type {Node} */ (event.target))));
}

if (drawing) {
  const frame = pick(document, "#drawing .frame");
  makeZoomable(drawing, frame);
  addTips(drawing, frame);
}
