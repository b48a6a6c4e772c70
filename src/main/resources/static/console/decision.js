// An editable job and queues, and the cost of each action.
import { call, route } from "./api.js";
import { PARTS, costUnit } from "./costs.js";
import { Panel, axis, element, field, names, number, plot, table } from "./page.js";

const MOST_BARS = 16;
const panel = new Panel("decision");

const amount = (name, value, step = "any") => element("input", { name, value, step, type: "number", min: 0, placeholder: "default" });

export function job() {
  const inputs = [...document.querySelectorAll("#job input, #job select")].filter((input) => input.value !== "");
  return Object.fromEntries(inputs.map((input) => [input.name, input.type === "number" ? Number(input.value) : input.value]));
}

export function open(system, onJob) {
  const { servers, observe, classes = [], arrivals } = system.definition;
  const counts = observe === "counts";
  const capacity = servers.reduce((sum, server) => sum + server.speed * server.workers, 0);
  const size = arrivals?.rate && system.analysis.load ? Number(((system.analysis.load * capacity) / arrivals.rate).toPrecision(1)) : 1;
  const kinds = [new Option("any", ""), ...classes.map((kind) => new Option(kind.name, kind.name))];
  document.getElementById("job").replaceChildren(
    ...(counts ? [] : [field("Job size", amount("size", number(size)))]),
    field("Holding cost", amount("holdingCost", "")),
    ...(classes.length ? [field("Class", element("select", { name: "class" }, ...kinds))] : []),
  );
  const inputs = servers.map((server, i) => {
    const ahead = (servers.length - 1 - i) % 4;
    return counts ? amount("", ahead, 1) : element("input", { value: ahead ? number((2 * ahead * size) / server.speed) : "", placeholder: "empty" });
  });
  panel.form.querySelector("legend").textContent = counts ? "Jobs at each server" : "Time left of each job, oldest first, with spaces between";
  document.getElementById("queues").replaceChildren(...servers.map((server, i) => field(server.id, inputs[i])));

  const queue = (input) => counts
    ? { count: Number(input.value) }
    : { jobs: input.value.split(/[,;]?\s+/).filter(Boolean).map((remaining) => ({ remaining })) };
  const decide = () => {
    const queues = servers.map((server, i) => ({ id: server.id, ...queue(inputs[i]) }));
    panel.show(() => call(route(system, "/decisions"), { job: job(), servers: queues }), (reply) => draw(reply, costUnit(system.definition)));
    onJob();
  };
  panel.onSubmit(decide);
  panel.form.onchange = decide;
  decide();
}

function draw({ server, policy, degraded, actions }, unit) {
  const parts = actions[0].breakdown ? Object.keys(PARTS) : [];
  const shown = actions.slice(0, MOST_BARS);
  const bars = (name, value) => ({ name, type: "bar", stack: "cost", barMaxWidth: 34, data: shown.map(value) });
  panel.say(`${policy} sends the job to ${server}. ${degraded ?? ""}`);
  panel.charts[0].style.height = `${124 + 34 * shown.length}px`;
  plot(panel.charts[0], {
    legend: { itemWidth: 14, itemGap: 8 },
    grid: { left: 8, right: 20, top: 50, bottom: 28, containLabel: true },
    tooltip: { trigger: "axis" },
    xAxis: axis(parts.length ? unit : "the rule's score"),
    yAxis: names(shown.map((action) => action.server)),
    series: parts.length ? parts.map((part) => bars(PARTS[part], (action) => action.breakdown[part])) : [bars("Score", (action) => action.cost)],
  });
  table(
    panel.tables[0],
    ["Server", parts.length ? "Cost" : "Score", ...parts.map((part) => PARTS[part])],
    actions.map((action) => [action.server, number(action.cost), ...parts.map((part) => number(action.breakdown[part]))]),
  );
}
