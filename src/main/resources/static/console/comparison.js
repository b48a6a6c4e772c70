// A simulation of every policy, with its progress and its confidence intervals.
import { call } from "./api.js";
import { COLOURS, Panel, axis, names, number, percent, plot, table } from "./page.js";

const POLL_MILLIS = 250;
const panel = new Panel("comparison");
const { jobs, sizeNoise, cancel } = panel.form.elements;
const progress = panel.root.querySelector("progress");
let running;

export function open(system) {
  stop("");
  cancel.onclick = () => {
    stop("Cancelled.");
    jobs.focus();
  };
  panel.onSubmit(() => {
    stop("Simulating…");
    panel.show(() => simulate(system), draw);
  });
}

function stop(message) {
  running?.abort();
  panel.clear(message);
}

async function simulate(system) {
  const mine = (running = new AbortController());
  const { id } = await call("v1/simulations", { system: system.name, jobs: Number(jobs.value), sizeNoise: Number(sizeNoise.value) });
  cancel.hidden = progress.hidden = false;
  try {
    while (!mine.signal.aborted) {
      const view = await call(`v1/simulations/${id}`);
      progress.value = view.progress;
      if (view.error) {
        throw new Error(view.error);
      }
      if (view.report) {
        return view.report;
      }
      await new Promise((resume) => setTimeout(resume, POLL_MILLIS));
    }
  } finally {
    if (running === mine) {
      cancel.hidden = progress.hidden = true;
    }
    await call(`v1/simulations/${id}`, undefined, "DELETE");
  }
}

function whisker(context, chart) {
  const [low, high] = [1, 2].map((end) => chart.coord([chart.value(end), chart.value(0)]));
  const line = (x1, y1, x2, y2) => ({ type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: "#1c2430" } });
  return { type: "group", children: [line(...low, ...high), ...[low, high].map(([x, y]) => line(x, y - 4, x, y + 4))] };
}

function draw({ baseline, results, notes }) {
  const stable = results.filter((result) => !result.unstable);
  const interval = ({ meanCost, margins }) => [-1, 1].map((side) => meanCost + side * (margins?.meanCost ?? 0));
  panel.say(`Changes are against least-connections (${baseline}). ${notes.join(" ")}`);
  panel.charts[0].style.height = `${70 + 22 * stable.length}px`;
  plot(panel.charts[0], {
    grid: { left: 4, right: 20, top: 8, bottom: 28, containLabel: true },
    xAxis: axis("mean cost, with its 95% interval"),
    yAxis: names(stable.map((result) => result.policy)),
    series: [
      { type: "bar", data: stable.map((result) => ({ value: result.meanCost, itemStyle: { color: COLOURS[result.policy === baseline ? 1 : 4] } })) },
      { type: "custom", z: 3, silent: true, renderItem: whisker, encode: { x: [1, 2], y: 0 }, data: stable.map((result, i) => [i, ...interval(result)]) },
    ],
  });
  table(panel.tables[0], ["Policy", "Mean cost", "±", "Change", "p99 response", "Change"], results.map((result) => [
    result.policy + (result.unstable ? " (unstable)" : ""),
    number(result.meanCost),
    number(result.margins?.meanCost),
    percent(result.change?.meanCost),
    number(result.p99Response),
    percent(result.change?.p99Response),
  ]));
}
