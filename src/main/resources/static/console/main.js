// Lists the systems, and opens the chosen one in every panel.
import { call, route, useToken } from "./api.js";
import * as comparison from "./comparison.js";
import * as decision from "./decision.js";
import * as definition from "./definition.js";
import * as live from "./live.js";
import * as map from "./map.js";
import { number } from "./page.js";
import * as reschedule from "./reschedule.js";
import * as values from "./values.js";

const chooser = document.getElementById("system");
const signIn = document.getElementById("sign-in");
const token = document.getElementById("token");
const summary = document.getElementById("summary");
const panels = document.querySelector("main");
let retry;

function fail(failure) {
  panels.hidden = true;
  summary.className = "error";
  summary.textContent = failure.status === 401 ? "This service needs its token. With the Debian package, `sudo usher console` prints a link that has it." : failure.message;
  if (failure.status === 401) {
    signIn.hidden = false;
    token.focus();
  }
}

async function list() {
  // A link may bring the token. It is in the fragment, which no server sees, and does not stay in the address bar.
  if (location.hash.startsWith("#token=")) {
    useToken(decodeURIComponent(location.hash.slice("#token=".length)));
    history.replaceState(null, "", location.pathname);
  }
  const names = (await call("v1/systems")).systems.map((system) => system.name);
  if (!names.length) {
    throw new Error("There is no system yet. Add a file to usher.systems-dir, or send one with PUT.");
  }
  chooser.replaceChildren(...names.map((name) => new Option(name, name)));
  chooser.value = [location.hash.slice(1), "example-fees", names[0]].find((name) => names.includes(name));
  if (!signIn.hidden) {
    signIn.hidden = true;
    chooser.focus();
  }
  await open();
}

async function open() {
  clearTimeout(retry);
  const system = await call(route({ name: chooser.value }));
  if (system.name !== chooser.value) {
    return;
  }
  history.replaceState(null, "", `#${system.name}`);
  summary.className = system.error ? "error" : "";
  summary.textContent = describe(system);
  panels.hidden = !system.serving;
  if (system.status === "computing") {
    retry = setTimeout(() => open().catch(fail), 2000);
  }
  if (system.serving) {
    definition.open(system, (name) => {
      history.replaceState(null, "", `#${name}`);
      list().catch(fail);
    });
    system.definition.servers = system.discovered ?? system.definition.servers;
    panels.classList.toggle("learning", system.definition.learn);
    live.open(system);
  }
  // The calculator works on what a system declares, which for one that learns is at most where it started.
  if (system.serving && !system.definition.learn) {
    map.open(system);
    decision.open(system, map.refresh);
    [reschedule, values, comparison].forEach((panel) => panel.open(system));
  }
}

function describe({ definition: declared, discovered, policy, revision, status, progress, error, analysis = {} }) {
  const { load, expected } = analysis;
  const servers = discovered ? `the servers of ${declared.discover.dns}` : `${declared?.servers.length} servers`;
  const modelled = `${policy} on ${servers}${load ? ` at load ${number(load)}` : ""}`;
  return [
    policy && `Revision ${revision}: ${declared.learn ? `Usher learns the traffic on ${servers}` : modelled}.`,
    expected && !declared.learn && `In simulation it saves ${Math.round(100 * expected.gain)}% of the cost under ${expected.baseline}.`,
    status === "computing" && (progress == null ? "No server has been found yet." : `Computing: ${Math.round(100 * progress)}%.`),
    error,
  ].filter(Boolean).join(" ");
}

chooser.onchange = () => open().catch(fail);
window.onhashchange = () => list().catch(fail);
signIn.onsubmit = (event) => {
  event.preventDefault();
  useToken(token.value);
  token.value = "";
  list().catch(fail);
};
list().catch(fail);
