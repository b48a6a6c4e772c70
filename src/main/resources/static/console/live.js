// The tracked queues and the estimates, read every second.
import { call, route } from "./api.js";
import { Panel, number, table } from "./page.js";

const panel = new Panel("live");
let timer;

export function open(system) {
  const refresh = () => panel.show(() => call(route(system, "/state")), draw);
  clearInterval(timer);
  timer = setInterval(() => document.hidden || refresh(), 1000);
  refresh();
}

function draw({ servers, policy, rule, held, hold, estimates, expired }) {
  if (!servers.some((queue) => queue.count || queue.completed || queue.failed) && !estimates.arrivalRate) {
    panel.clear("No job has been tracked yet. Jobs sent to pick or to jobs show here.");
    return;
  }
  const figures = { "Jobs a second": estimates.arrivalRate, "Mean size": estimates.meanSize, Load: estimates.load, Held: hold && held, "Expired leases": expired };
  const known = Object.entries(figures).filter(([, value]) => value != null).map(([name, value]) => `${name}: ${number(value)}.`);
  panel.say([`${policy} decides.`, rule.reason, hold?.reason ?? "", ...known].join(" "));
  table(panel.tables[0], ["Server", "Condition", "Jobs", "Backlog (s)", "Speed", "Workers", "Completed", "Failed"],
    servers.map((queue) => [queue.id, queue.condition, queue.count, number(queue.backlog), number(queue.speed), queue.workersConfirmed ? queue.workers : `${queue.workers} or more`, queue.completed, queue.failed]));
  table(panel.tables[1], ["Class", "Mean size (s)", "Samples"], estimates.classes.map((kind) => [kind.name, number(kind.meanSize), kind.samples]));
}
