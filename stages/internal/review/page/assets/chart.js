/**
 * @typedef {object} Scale
 * @property {(weight: number) => number} place from 0 to 100; an infinite weight is at an end
 * @property {number[]} ticks
 */

/**
 * Returns round numbers from low to high.
 * @param {number} low
 * @param {number} high
 */
function roundTicks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (power * factor) <= 5) ?? 10);
  const first = Math.ceil(low / step);
  return [0, 1, 2, 3, 4, 5].map((i) => Number(((first + i) * step).toPrecision(14))).filter((tick) => tick <= high);
}

/**
 * Fits an axis to some weights and limits. It is logarithmic if they are positive and far apart.
 * @param {number[]} values
 * @returns {Scale}
 */
function scaleFor(values) {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  const logarithmic = least > 0 && most / least > 300;
  const stretch = logarithmic ? Math.log10 : (/** @type {number} */ x) => x;
  const spare = (stretch(most) - stretch(least) || Math.abs(most) || 1) / 10;
  const [low, high] = [stretch(least) - spare, stretch(most) + spare];
  const ticks = roundTicks(low, high).filter((tick) => (logarithmic ? Number.isInteger(tick) : tick >= 0 || least < 0));
  return {
    place: (weight) => (Number.isFinite(weight) ? (100 * (stretch(weight) - low)) / (high - low) : weight > 0 ? 100 : 0),
    ticks: logarithmic ? ticks.map((tick) => 10 ** tick) : ticks,
  };
}

/** @param {number} tick */
function tickText(tick) {
  const size = Math.abs(tick);
  const notation = size >= 1e15 || (size < 1e-6 && size > 0) ? "scientific" : size >= 1e5 ? "compact" : "standard";
  return (tick + 0).toLocaleString("en", { notation, maximumSignificantDigits: 12 });
}

/**
 * Makes an element that starts at some place along a track.
 * @param {number} place
 * @param {string} className
 * @param {string} [text]
 */
function placed(place, className, text = "") {
  const element = make("span", className, text);
  element.style.left = `${place}%`;
  return element;
}

/**
 * @param {Row} row
 * @param {Chart} chart
 * @param {Scale} scale
 */
function rangeRow(row, chart, scale) {
  const edge = data.edges[row.edge];
  const span = placed(scale.place(row.min), "span");
  span.style.right = `${100 - scale.place(row.max)}%`;
  span.classList.toggle("floor", Number.isFinite(row.min));
  span.classList.toggle("ceiling", Number.isFinite(row.max));
  const rules = scale.ticks.map((tick) => placed(scale.place(tick), "rule"));
  if (chart.mark !== undefined) rules.push(placed(scale.place(chart.mark), "mark"));
  const step = chart.groups[0].rows[0].step ? make("span", "step", String(row.step ?? "")) : "";
  return make("div", `range ${row.level}`,
    make("div", "", step, make("b", "", edge.name), " ", make("small", "", row.link ?? edge.link)),
    make("div", "track", ...rules, span, placed(scale.place(row.weight), "dot")),
    make("div", "remark", make("b", "", edge.weight), " ", row.note));
}

/**
 * Makes a pale copy of the drawing, on which a chart's edges can be traced.
 * @param {SVGSVGElement} whole
 */
function locator(whole) {
  const svg = /** @type {SVGSVGElement} */ (whole.cloneNode());
  const lines = pick(whole, ".lines").cloneNode(true);
  /** @type {SVGGElement} */
  const traced = lines.cloneNode();
  traced.setAttribute("class", "traced");
  svg.setAttribute("aria-label", "Where the charted edges are in the network");
  svg.append(lines, traced);
  /** @type {Map<number, Element>} */
  const paths = new Map([...lines.children].map((path) => [Number(path.dataset.edge), path]));
  return {
    frame: make("div", "frame", svg),
    clear: () => traced.replaceChildren(),
    /**
     * @param {Row} row
     * @param {HTMLElement} element the row in the chart; pointing at it picks out the edge
     */
    trace(row, element) {
      const path = /** @type {Element|undefined} */ (paths.get(row.edge)?.cloneNode());
      if (!path) return;
      path.setAttribute("class", row.level);
      traced.append(path);
      element.addEventListener("pointerenter", () => path.classList.add("pointed"));
      element.addEventListener("pointerleave", () => path.classList.remove("pointed"));
    },
  };
}

/** @param {Element} section */
function setUpChart(section) {
  /** @type {HTMLSelectElement} */
  const choice = pick(section, "select");
  const map = drawing && locator(drawing);
  if (map) pick(section, ".chart-body").append(map.frame);

  function show() {
    const chart = data.charts[choice.selectedIndex];
    const scale = scaleFor(chart.groups.flatMap((group) => group.rows.flatMap((row) => [row.weight, row.min, row.max])));
    const axis = (/** @type {HTMLElement[]} */ labels) => make("div", "axis", make("div", "track", ...labels));
    const parts = [];
    map?.clear();
    for (const group of chart.groups) {
      if (group.title) parts.push(make("h3", "", group.title));
      if (group === chart.groups[0]) {
        if (chart.mark !== undefined) parts.push(axis([placed(scale.place(chart.mark), "marked", chart.markLabel)]));
        parts.push(axis(scale.ticks.map((tick) => placed(scale.place(tick), "", tickText(tick)))));
      }
      for (const row of group.rows) {
        const element = rangeRow(row, chart, scale);
        map?.trace(row, element);
        parts.push(element);
      }
    }
    pick(section, ".caption").textContent = chart.caption;
    pick(section, ".ranges").replaceChildren(...parts);
  }

  choice.addEventListener("change", show);
  for (const link of document.querySelectorAll("a[data-chart]")) {
    link.addEventListener("click", () => {
      choice.selectedIndex = Number(link.getAttribute("data-chart")) - 1;
      show();
    });
  }
  show();
}

document.querySelectorAll("#chart").forEach(setUpChart);
