import { canvas, h } from "./dom.js";
import uPlot from "./uplot.js";

const WINDOW_SECONDS = 60;
const HEIGHT = 64;

/** @type {Map<HTMLElement, uPlot>} */
const drawn = new Map();

/** The last minute of one figure. */
export class Series {
  /** @type {number[]} */ times = [];
  /** @type {number[]} */ values = [];
  /** @type {{time: number, total: number} | null} */ #last = null;

  /** @param {number} value */
  add(value) {
    const now = performance.now() / 1_000;
    this.times.push(now);
    this.values.push(value);
    while (this.times[1] < now - WINDOW_SECONDS) {
      this.times.shift();
      this.values.shift();
    }
  }

  /**
   * Adds how fast a counter has grown, for each second.
   *
   * @param {number} total
   */
  addRateOf(total) {
    const time = performance.now() / 1_000;
    if (this.#last && time - this.#last.time < 0.5) return;
    if (this.#last) this.add(Math.max(0, total - this.#last.total) / (time - this.#last.time));
    this.#last = { time, total };
  }
}

/**
 * A figure with its last minute below it.
 *
 * @param {string} title
 * @param {Series} series
 * @param {(value: number) => string} format
 * @param {string} colour the name of a CSS variable
 * @param {string} [note]
 */
export function tile(title, series, format, colour, note) {
  const latest = series.values.at(-1);
  return h(
    "section.card.tile",
    { "aria-label": title },
    h("h3", {}, title),
    h("p.figure", {}, latest === undefined ? "–" : format(latest), note && h("small", {}, note)),
    canvas(title, (element) => draw(element, series, colour)),
    h("p.scale", {}, h("span", {}, "last 60 s"), h("span", {}, `peak ${format(Math.max(0, ...series.values))}`)),
  );
}

/**
 * @param {HTMLElement} element
 * @param {Series} series
 * @param {string} colour
 */
function draw(element, series, colour) {
  for (const [owner, plot] of drawn) {
    if (!owner.isConnected) {
      plot.destroy();
      drawn.delete(owner);
    }
  }
  const plot = drawn.get(element) ?? newPlot(element, colour);
  drawn.set(element, plot);
  plot.setSize({ width: element.clientWidth, height: HEIGHT });
  plot.setData([series.times, series.values]);
}

/**
 * @param {HTMLElement} element
 * @param {string} colour
 */
function newPlot(element, colour) {
  const stroke = () => getComputedStyle(element).getPropertyValue(colour);
  const options = {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [2, 0, 2, 0],
    legend: { show: false },
    cursor: { show: false },
    axes: [{ show: false }, { show: false }],
    scales: {
      x: { time: false, range: () => [performance.now() / 1_000 - WINDOW_SECONDS, performance.now() / 1_000] },
      y: {
        range: /** @type {(plot: uPlot, min: number, max: number) => number[]} */ (_plot, _min, max) => [
          0,
          max * 1.1 || 1,
        ],
      },
    },
    series: [{}, { stroke, fill: () => `${stroke()}26`, width: 2, points: { show: false } }],
  };
  return new uPlot(options, [[], []], element);
}
