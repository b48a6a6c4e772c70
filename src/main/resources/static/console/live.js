// What a tracked system is doing: its rule, its last minutes, its servers, its routes and its latest decisions.
import { call, route } from "./api.js";
import * as history from "./history.js";
import { Panel, duration, element, number, table } from "./page.js";

const panel = new Panel("live");
const routes = new Panel("routes");
const clients = new Panel("clients");
const latest = new Panel("latest");
const figures = panel.root.querySelector(".figures");
const drainError = document.getElementById("drain-error");
let timer;

// By server. A button outlives each redraw of its table, so that a click or the keyboard's focus is never lost.
const buttons = new Map();

export function open(system) {
  const read = () => Promise.all([call(route(system, "/state")), call(route(system, "/activity"))]);
  const refresh = () => panel.show(read, ([state, activity]) => draw(state, activity, drain));
  const drain = (server, drained) => call(route(system, "/drain"), { server, drained })
    .then(() => "", (failure) => failure.message)
    .then((message) => (drainError.textContent = message))
    .then(refresh);
  buttons.clear();
  drainError.textContent = "";
  clearInterval(timer);
  timer = setInterval(() => document.hidden || document.querySelector("#live button:active") || refresh(), 1000);
  refresh();
}

function draw(state, activity, drain) {
  const idle = !state.servers.some((queue) => queue.count || queue.completed || queue.failed) && !state.estimates.arrivalRate;
  panel.root.classList.toggle("idle", idle);
  routes.root.hidden = latest.root.hidden = idle;
  clients.root.hidden = !state.overShare?.length;
  panel.say(idle ? "No job has been tracked yet. Requests show here once a proxy asks Usher about them." : explain(state));
  drawServers(state.servers, drain);
  if (!idle) {
    drawFigures(state, activity.history);
    history.draw(panel.charts, activity.history);
    table(routes.tables[0], ["Route", "Jobs", "Size", "Wait", ...(state.refusals ? ["Refused"] : [])],
      activity.routes.map((kind) => [kind.name || "(none)", kind.jobs, duration(kind.meanSize), duration(kind.meanWait),
        ...(state.refusals ? [kind.refused] : [])]));
    clients.say("While jobs wait, theirs go behind the others. Usher keeps only a hash of each client's address or key.");
    table(clients.tables[0], ["Client", "Network", "Share of worker time"],
      (state.overShare ?? []).slice(0, 20).map(({ client, network, share }) => [client, network ?? "", `${Number((100 * share).toPrecision(2))}%`]));
    latest.say("This is a sample. The first action of each decision is the one that was taken.");
    table(latest.tables[0], ["Route", "Size", "Held", "Rule", "Costs"], activity.decisions.map(decision));
  }
}

function explain({ policy, rule, hold, refusals, fleet, doubt }) {
  const placing = hold?.active
    ? [`${hold.reason} Short jobs go first.`, `Jobs that cannot wait are placed by ${policy}.`]
    : [`${policy} decides.`, rule.reason, hold?.reason];
  return [refusals?.overloaded && "More work comes than the servers can do, so the costliest jobs are refused.", ...placing, doubt && `No gain is claimed. ${doubt}`, fleet?.reason].filter(Boolean).join(" ");
}

function drawFigures({ held, hold, refusals, estimates, expired, fleet, doubt, bypassed }, intervals) {
  const { mean, replayed } = history.lastMinute(intervals);
  const count = (jobs) => jobs && String(jobs);
  const shown = {
    "Mean response, last minute": duration(mean),
    "Least-connections, replayed": !doubt && duration(replayed),
    Change: !doubt && mean && replayed ? `${mean > replayed ? "+" : "−"}${Math.abs(Math.round(100 * (mean / replayed - 1)))}%` : "",
    "Jobs a second": estimates.arrivalRate?.toFixed(estimates.arrivalRate < 10 ? 2 : 0),
    Load: estimates.load?.toFixed(2),
    "Held now": hold && String(held),
    "Refused: could not finish in time": count(refusals?.total.late),
    "Refused: too costly in an overload": count(refusals?.total.overload),
    "Refused: client over its share": count(refusals?.total.share),
    "Refused: queue full": count(refusals?.total.full),
    "Went past Usher": bypassed.share >= 0.005 && `${Math.round(100 * bypassed.share)}%`,
    "Lost completions": count(expired),
    Instances: fleet && String(fleet.instances),
  };
  figures.replaceChildren(...Object.entries(shown).filter(([, value]) => value)
    .map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))));
}

function drawServers(servers, drain) {
  const focused = document.activeElement;
  const button = ({ id, condition }) => {
    const drained = condition === "drained";
    buttons.set(id, buttons.get(id) ?? element("button", { type: "button" }));
    const label = drained ? "Put back" : "Drain";
    return Object.assign(buttons.get(id), { textContent: label, ariaLabel: `${label} ${id}`, onclick: () => drain(id, !drained) });
  };
  table(panel.tables[0], ["Server", "Status", "Jobs", "Workers", "Speed", "Completed", "Failed", ""], servers.map((queue) => [
    queue.id, queue.condition, queue.count, queue.workersConfirmed ? queue.workers : `${queue.workers} or more`,
    Number(queue.speed.toPrecision(2)), queue.completed, queue.failed, button(queue),
  ]));
  if (focused !== document.activeElement && focused.isConnected) {
    focused.focus({ preventScroll: true });
  }
}

function decision({ route: name, size, held, policy, actions }) {
  const cost = (action) => `${action.waiting ? "wait for " : ""}${action.server} costs ${number(Number(action.cost.toPrecision(3)))}`;
  const parts = ({ server, breakdown: part }) => part && `${server}: fee ${number(part.fee)}, own delay ${number(part.own)}, jobs present ${number(part.present)}, later jobs ${number(part.future)}`;
  return [name || "(none)", duration(size), duration(held), policy,
    element("span", { className: "lines", title: actions.map(parts).filter(Boolean).join("\n") }, actions.map(cost).join("\n"))];
}
