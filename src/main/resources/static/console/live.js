// What a tracked system is doing: its rule, its last minutes, its servers, its routes and its latest decisions.
import { call, route } from "./api.js";
import { actionLines, legend } from "./costs.js";
import * as history from "./history.js";
import { Panel, badge, duration, element, figures, table } from "./page.js";

const panel = new Panel("live");
const routes = new Panel("routes");
const clients = new Panel("clients");
const latest = new Panel("latest");
const bypassWarning = document.getElementById("bypassed");
const drainError = document.getElementById("drain-error");
let timer;

// A proxy misses Usher's answer now and then. From this share on, that spoils what Usher knows of the queues.
const MANY_BYPASSED = 0.01;

// By server. A button outlives each redraw of its table, so that a click or the keyboard's focus is never lost.
const buttons = new Map();

export function open(system) {
  const read = () => Promise.all([call(route(system, "/state")), call(route(system, "/activity"))]);
  const refresh = () => panel.show(read, ([state, activity]) => draw(system.definition, state, activity, drain));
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

function draw(definition, state, activity, drain) {
  const idle = !state.servers.some((queue) => queue.count || queue.completed || queue.failed) && !state.estimates.arrivalRate;
  panel.root.classList.toggle("idle", idle);
  routes.root.hidden = latest.root.hidden = idle;
  clients.root.hidden = !state.overShare?.length;
  panel.say(idle ? "No job has been tracked yet. Requests show here once a proxy asks Usher about them." : explain(state));
  document.getElementById("status").replaceChildren(status(state, idle));
  const warning = state.bypassed.share < MANY_BYPASSED ? "" : `${Math.round(100 * state.bypassed.share)}% of the latest requests went past Usher, since the proxy had no answer from it in time. Usher cannot hold those, or see them at the servers. Check that it has CPU to spare, and that the proxy can reach it.`;
  if (bypassWarning.textContent !== warning) {
    bypassWarning.textContent = warning;
  }
  drawServers(state.servers, drain);
  if (!idle) {
    drawFigures(state, activity);
    history.draw(panel.charts, activity);
    table(routes.tables[0], ["Route", "Jobs", "Size", "Wait", ...(state.refusals ? ["Refused"] : [])],
      activity.routes.map((kind) => [kind.name || "(none)", kind.jobs, duration(kind.meanSize), duration(kind.meanWait),
        ...(state.refusals ? [kind.refused] : [])]));
    clients.say("While jobs wait, theirs go behind the others. Usher keeps only a hash of each client's address or key.");
    table(clients.tables[0], ["Client", "Network", "Share of worker time"],
      (state.overShare ?? []).slice(0, 20).map(({ client, network, share }) => [client, network ?? "", `${Number((100 * share).toPrecision(2))}%`]));
    latest.say("This is a sample. The first action of each decision is the one that was taken.");
    if (activity.decisions.some(({ actions }) => actions[0].breakdown)) {
      latest.root.querySelector(".message").append(element("br"), ...legend());
    }
    table(latest.tables[0], ["Route", "Size", "Held", "Rule", "Costs"], activity.decisions.map(({ route: name, size, held, policy, actions }) => [
      name || "(none)", duration(size), duration(held), policy, element("div", {}, ...actionLines(definition, actions)),
    ]));
  }
}

const tone = (condition) => ({ up: "good", drained: "", ramping: "doubtful" })[condition] ?? "bad";

// The worst thing that is true.
function status({ servers, refusals, bypassed, hold, rule, fleet }, idle) {
  const out = servers.filter((server) => tone(server.condition) === "bad").length;
  const [, ...shown] = [
    [out, `${out} of ${servers.length} servers out`, "bad"],
    [refusals?.overloaded || rule.cause === "overloaded", "Overloaded", "bad"],
    [bypassed.share >= MANY_BYPASSED, "Requests go past Usher", "doubtful"],
    [fleet && !fleet.sharing, "Cut off from the other instances", "doubtful"],
    [idle, "No traffic", ""],
    [true, hold?.active ? "Healthy, and holding" : "Healthy", "good"],
  ].find(([applies]) => applies);
  return badge(...shown);
}

function explain({ policy, rule, hold, refusals, fleet }) {
  const placing = hold?.active
    ? [`${hold.reason} Short jobs go first.`, `Jobs that cannot wait are placed by ${policy}.`]
    : [`${policy} decides.`, rule.reason, hold?.reason];
  return [refusals?.overloaded && "More work comes than the servers can do, so the costliest jobs are refused.", ...placing, fleet?.reason].filter(Boolean).join(" ");
}

function drawFigures({ held, hold, refusals, estimates, expired, fleet, bypassed }, activity) {
  const count = (jobs) => jobs && String(jobs);
  figures(panel.root.querySelector(".figures"), {
    "Mean response, last minute": duration(history.lastMinute(activity)),
    "p99, last minute": duration(activity.p99Response),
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
  });
}

function drawServers(servers, drain) {
  const focused = document.activeElement;
  const button = ({ id, condition }) => {
    const drained = condition === "drained";
    buttons.set(id, buttons.get(id) ?? element("button", { type: "button" }));
    const label = drained ? "Put back" : "Drain";
    return Object.assign(buttons.get(id), { textContent: label, ariaLabel: `${label} ${id}`, onclick: () => drain(id, !drained) });
  };
  table(panel.tables[0], ["Server", "Status", "Jobs", "Workers", "Cores", "Speed", "Completed", "Failed", ""], servers.map((queue) => [
    queue.id, badge(queue.condition, tone(queue.condition)), queue.count, queue.workersConfirmed ? queue.workers : `${queue.workers} or more`,
    queue.cores ?? "", Number(queue.speed.toPrecision(2)), queue.completed, queue.failed, button(queue),
  ]));
  if (focused !== document.activeElement && focused.isConnected) {
    focused.focus({ preventScroll: true });
  }
}
