// The value functions as curves.
import { call, route } from "./api.js";
import { Panel, axis, number, plot } from "./page.js";

const MOST_CURVES = 12;
const panel = new Panel("values");

export function open(system) {
  const query = system.definition.observe === "counts" ? "?max=12" : "?points=31";
  const tables = () => call(route(system, `/value-function${query}`)).catch((failure) => {
    if (failure.status !== 422) {
      throw failure;
    }
    return { tables: [], why: failure.message };
  });
  panel.show(tables, (reply) => {
    const all = reply.tables.flatMap(curves);
    if (!all.length) {
      panel.clear(reply.why ?? "This policy has no curves to draw.");
      return;
    }
    const step = Math.ceil(all.length / MOST_CURVES);
    panel.say(step > 1 ? `One curve in ${step} of ${all.length} is shown.` : "");
    plot(panel.charts[0], {
      legend: { type: "scroll" },
      tooltip: { trigger: "axis" },
      xAxis: axis(all[0].argument, { type: "value", max: "dataMax", axisLabel: { hideOverlap: true, showMaxLabel: false } }),
      yAxis: axis("value", { type: "value", nameGap: 44 }),
      series: all.filter((curve, i) => i % step === 0).map(({ name, data }) => ({ name, data, type: "line", showSymbol: false })),
    });
  });
}

// The last column is the value, and the one before it the argument. Any others tell the curves apart.
function curves({ servers, columns, rows }) {
  const owner = servers.length > 2 ? `${servers[0]} and ${servers.length - 1} more` : servers.join(", ");
  const prefix = columns[0].includes(":") ? [] : [owner];
  const byName = new Map();
  for (const row of rows) {
    const name = [...prefix, ...row.slice(0, -2).map((key, i) => `${columns[i]} ${number(key)}`)].join(", ");
    byName.set(name, [...(byName.get(name) ?? []), row.slice(-2)]);
  }
  return [...byName].map(([name, data]) => ({ name, data, argument: columns.at(-2) }));
}
