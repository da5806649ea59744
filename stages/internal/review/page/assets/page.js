// The page is complete without its script, which adds sorting, searching, zooming and the chart.
// Text from the data goes only through text nodes, never through markup.

/**
 * @typedef {object} Edge
 * @property {string} name its id or row number
 * @property {string} link its two ends
 * @property {string} weight
 * @property {string} [note] what its failure does
 */

/**
 * @typedef {object} Row an edge's weight inside its range
 * @property {number} edge an index into the edges
 * @property {string} [link] its ends, if the route passes them the other way
 * @property {number} [step] its place on the route, from 1
 * @property {number} weight
 * @property {number} min may be infinite, as may max and weight
 * @property {number} max
 * @property {string} level the class that colours it
 * @property {string} note
 */

/**
 * @typedef {object} Chart
 * @property {string} label
 * @property {string} caption
 * @property {number} [mark] a weight to draw a line at
 * @property {string} [markLabel]
 * @property {{title: string, rows: Row[]}[]} groups
 */

/** @type {{edges: Edge[], charts: Chart[]}} */
const data = JSON.parse(pick(document, "#data").textContent);
document.documentElement.classList.add("js");

/**
 * Returns an element that is known to be there.
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {any}
 */
function pick(parent, selector) {
  return parent.querySelector(selector);
}

/**
 * Makes an element. Strings among its children become text.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node|string)} children
 * @returns {HTMLElement}
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}
