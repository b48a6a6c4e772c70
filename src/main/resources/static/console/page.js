// What the panels share. Users' text only ever goes into text nodes and onto canvases.

// Okabe and Ito's colours, which the colour-blind can tell apart.
export const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555"];

export const number = (value) => (value == null ? "" : String(Number(value.toPrecision(4))));

// A time in seconds, in the unit that reads best.
export const duration = (value) => (value == null ? "" : value < 1 ? `${Number((Math.round(1e6 * value) / 1000).toPrecision(3))} ms` : `${Number(value.toPrecision(3))} s`);

export const badge = (text, tone = "") => element("span", { className: `badge ${tone}` }, text);

export const field = (label, input) => element("label", {}, label, input);

// Fills a list of named figures, and leaves out those that have no value.
export function figures(holder, shown) {
  holder.replaceChildren(...Object.entries(shown).filter(([, value]) => value)
    .map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))));
}

export const percent = (value) => (value == null ? "" : `${value > 0 ? "+" : ""}${(100 * value).toFixed(1)}%`);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function table(holder, header, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell instanceof Node ? cell : String(cell))));
  holder.replaceChildren(...(rows.length ? [element("table", {}, row("th", header), ...rows.map((cells) => row("td", cells)))] : []));
}

export function plot(holder, option) {
  holder.hidden = false;
  let chart = echarts.getInstanceByDom(holder);
  if (!chart) {
    chart = echarts.init(holder);
    new ResizeObserver(() => chart.resize()).observe(holder);
  }
  chart.resize();
  chart.setOption({
    color: COLOURS,
    animation: false,
    grid: { left: 40, right: 20, top: 36, bottom: 28, containLabel: true },
    ...option,
    tooltip: { renderMode: "richText", confine: true, valueFormatter: number, ...option.tooltip },
  }, true);
}

export const axis = (name, more) => ({ name, nameLocation: "middle", nameGap: 26, axisLabel: { hideOverlap: true }, ...more });

export const names = (data) => ({ type: "category", inverse: true, data, axisLabel: { width: 130, overflow: "truncate", interval: 0 } });

export class Panel {
  #latest = 0;

  constructor(id) {
    this.root = document.getElementById(id);
    this.form = this.root.querySelector("form");
    this.charts = this.root.querySelectorAll(".chart");
    this.tables = this.root.querySelectorAll(".table");
  }

  say(text, isError = false) {
    const message = this.root.querySelector(".message");
    message.textContent = text;
    message.classList.toggle("error", isError);
  }

  clear(text = "", isError = false) {
    this.#latest++;
    this.charts.forEach((chart) => (chart.hidden = true));
    this.tables.forEach((holder) => holder.replaceChildren());
    this.say(text, isError);
  }

  // Shows what a request brings, unless a later one has been made since.
  async show(request, draw) {
    const mine = ++this.#latest;
    try {
      const reply = await request();
      if (mine === this.#latest) {
        draw(reply);
      }
    } catch (failure) {
      if (mine === this.#latest) {
        this.clear(failure.message, true);
      }
    }
  }

  onSubmit(action) {
    this.form.onsubmit = (event) => {
      event.preventDefault();
      action();
    };
  }
}
