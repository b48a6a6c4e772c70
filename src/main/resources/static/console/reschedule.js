// The cheapest spread of one interval's booked jobs.
import { call, route } from "./api.js";
import { costUnit } from "./costs.js";
import { Panel, element, field, number, table } from "./page.js";

const panel = new Panel("reschedule");

export function open(system) {
  const { arrivals, servers } = system.definition;
  panel.root.hidden = arrivals?.type !== "booked";
  if (panel.root.hidden) {
    return;
  }
  const inputs = servers.map((server, i) => element("input", { type: "number", min: 0, required: true, value: i ? 0 : 3 }));
  panel.form.querySelector(".fields").replaceChildren(...servers.map((server, i) => field(server.id, inputs[i])));
  const spread = () => {
    const queues = servers.map((server, i) => ({ id: server.id, count: Number(inputs[i].value) }));
    panel.show(() => call(route(system, "/reschedules"), { servers: queues }), (reply) => draw(reply, queues, costUnit(system.definition)));
  };
  panel.onSubmit(spread);
  panel.form.onchange = spread;
  spread();
}

function draw({ assignments, transfers, rejected, cost, costAsBooked }, queues, unit) {
  const moved = new Map(transfers.map(({ from, to }) => [from, to]));
  const fate = (id) => (moved.has(id) ? `moves to ${moved.get(id)}` : rejected.includes(id) ? "is turned away" : "stays");
  panel.say(moved.size || rejected.length
    ? `This spread costs ${number(cost)} ${unit}, against ${number(costAsBooked)} if every job went as booked.`
    : `Every job goes as booked, which costs ${number(cost)} ${unit}.`);
  table(panel.tables[0], ["Server", "Jobs there", "Its booked job", "Jobs it takes"], queues.map(({ id, count }) => [id, count, fate(id), assignments[id]]));
}
