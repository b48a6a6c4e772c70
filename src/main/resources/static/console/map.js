// Which of two servers wins in each state, beside the plain rule.
import { call, route } from "./api.js";
import { job } from "./decision.js";
import { COLOURS, Panel, axis, number, plot } from "./page.js";

const panel = new Panel("map");
const { x, y, max } = panel.form.elements;
let system;

export function open(chosen) {
  system = chosen;
  [x, y].forEach((select, i) => {
    select.replaceChildren(...system.definition.servers.map((server) => new Option(server.id, server.id)));
    select.selectedIndex = i;
  });
  max.value = "";
  panel.onSubmit(refresh);
  panel.form.onchange = refresh;
}

export function refresh() {
  if (system.definition.servers.length < 2) {
    panel.clear("A map takes two servers.");
    return;
  }
  const request = { x: x.value, y: y.value, job: job(), ...(max.value && { max: Number(max.value) }) };
  panel.show(() => call(route(system, "/decision-map"), request), (map) => {
    const others = system.definition.servers.length > 2 ? " Each other server has a queue like the longer of the two." : "";
    const differing = map.choices.flatMap((row, j) => row.filter((choice, i) => Math.abs(choice - map.baselineChoices[j][i]) === 1));
    const same = map.policy === map.baseline;
    panel.say(same ? `For the job given, this is how ${map.policy} chooses.${others}` : `For the job given, ${map.policy} and ${map.baseline} disagree in ${Math.round((100 * differing.length) / map.axis.length ** 2)}% of these states.${others}`);
    draw(panel.charts[0], map.policy, map.choices, map.axis, request);
    draw(panel.charts[1], map.baseline, map.baselineChoices, map.axis, request);
    panel.charts[1].hidden = same;
  });
}

function draw(holder, title, choices, states, request) {
  const unit = system.definition.observe === "counts" ? "jobs at" : "backlog of";
  const side = (id, more) => axis(`${unit} ${id}`, { type: "category", data: states.map(number), axisLabel: { interval: states.length > 20 ? 7 : 1 }, ...more });
  plot(holder, {
    title: { text: title, left: "center", textStyle: { fontSize: 13 } },
    tooltip: { show: false },
    grid: { left: 58, right: 14, top: 28, bottom: 76 },
    xAxis: side(request.x),
    yAxis: side(request.y, { nameGap: 42 }),
    visualMap: {
      type: "piecewise", orient: "horizontal", left: "center", bottom: 0,
      pieces: [
        { value: 0, label: request.x, color: COLOURS[0] },
        { value: 1, label: request.y, color: COLOURS[1] },
        { value: 0.5, label: "tie", color: "#c8ccd2" },
      ],
    },
    series: [{ type: "heatmap", progressive: 0, data: choices.flatMap((row, j) => row.map((choice, i) => [i, j, choice])) }],
  });
}
