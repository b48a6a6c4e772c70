// A simulation of every policy, with its progress and its confidence intervals.
import { call } from "./api.js";
import { costUnit } from "./costs.js";
import { COLOURS, Panel, axis, names, number, percent, plot, table } from "./page.js";

const POLL_MILLIS = 250;
const panel = new Panel("comparison");
const { jobs, sizeNoise, loads, cancel } = panel.form.elements;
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
    panel.show(() => simulate(system), (report) => draw(report, costUnit(system.definition)));
  });
}

function stop(message) {
  running?.abort();
  panel.clear(message);
}

async function simulate(system) {
  const mine = (running = new AbortController());
  const swept = loads.value.split(/[\s,;]+/).filter(Boolean);
  const { id } = await call("v1/simulations", { system: system.name, jobs: Number(jobs.value), sizeNoise: Number(sizeNoise.value), loads: swept });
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

function draw({ baseline, results, notes, sweep }, unit) {
  const stable = results.filter((result) => !result.unstable);
  const interval = ({ meanCost, margins }) => [-1, 1].map((side) => meanCost + side * (margins?.meanCost ?? 0));
  panel.say(`Changes are against least-connections (${baseline}), and the whiskers are 95% intervals. ${notes.join(" ")}`);
  panel.charts[0].style.height = `${70 + 22 * stable.length}px`;
  plot(panel.charts[0], {
    grid: { left: 4, right: 20, top: 8, bottom: 28, containLabel: true },
    xAxis: axis(`mean cost (${unit})`),
    yAxis: names(stable.map((result) => result.policy)),
    series: [
      { type: "bar", data: stable.map((result) => ({ value: result.meanCost, itemStyle: { color: COLOURS[result.policy === baseline ? 1 : 4] } })) },
      { type: "custom", z: 3, silent: true, renderItem: whisker, encode: { x: [1, 2], y: 0 }, data: stable.map((result, i) => [i, ...interval(result)]) },
    ],
  });
  table(panel.tables[0], ["Policy", "Mean cost", "±", "Change", "p99 (time units)", "Change"], results.map((result) => [
    result.policy + (result.unstable ? " (unstable)" : ""),
    number(result.meanCost),
    number(result.margins?.meanCost),
    percent(result.change?.meanCost),
    number(result.p99Response),
    percent(result.change?.p99Response),
  ]));
  if (sweep) {
    drawSweep(sweep, baseline, unit);
  }
}

// The chart has the policies that are best at the highest load, as many as there are colours.
function drawSweep(sweep, baseline, unit) {
  const policies = [...new Set([baseline, ...[...sweep].reverse().flatMap((point) => point.results.map((result) => result.policy))])];
  const at = (point, policy) => point.results.find((result) => result.policy === policy);
  const ratio = (result) => (result?.change && !result.unstable ? 1 + result.change.meanCost : null);
  panel.charts[1].style.height = "24rem";
  plot(panel.charts[1], {
    legend: { top: 8, itemWidth: 14 },
    grid: { left: 32, right: 20, top: 100, bottom: 28, containLabel: true },
    tooltip: { trigger: "axis" },
    xAxis: axis("load", { type: "value", scale: true }),
    yAxis: axis(`mean cost over that of ${baseline}`, { type: "value", scale: true, nameGap: 44 }),
    series: policies.slice(0, COLOURS.length).map((name) => ({ name, type: "line", data: sweep.map((point) => [point.load, ratio(at(point, name))]) })),
  });
  table(panel.tables[1], [`Mean cost (${unit})`, ...sweep.map((point) => `Load ${point.load}`)], policies.map((policy) => [
    policy, ...sweep.map((point) => (at(point, policy)?.unstable ? "unstable" : number(at(point, policy)?.meanCost))),
  ]));
}
