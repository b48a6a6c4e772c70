// A system's analysis and its definition, of which a copy can be edited and saved.
import { call, route } from "./api.js";
import { costUnit } from "./costs.js";
import { Panel, figures, number, table } from "./page.js";

const panel = new Panel("definition");
const { text, copy } = panel.form.elements;

// What the service fills in by itself.
const DEFAULTS = { speed: 1, workers: 1, fee: 0, feePerTime: 0, discipline: "fcfs", ties: "rotate", sizePerServer: "same", learn: false };

export function open(system, onSaved) {
  const { definition, analysis = {} } = system;
  figures(panel.root.querySelector(".figures"), {
    Load: number(analysis.load),
    [`Mean cost (${costUnit(definition)})`]: number(analysis.meanCost),
    "Mean wait (time units)": number(analysis.meanWaiting),
    "Mean response (time units)": number(analysis.meanResponse),
  });
  const subject = analysis.of === "basis" && "These means are those of the basis, which the policy improves on.";
  document.getElementById("analysis").textContent = [subject, ...(analysis.notes ?? [])].filter(Boolean).join(" ");
  table(panel.tables[0], ["Server, under the basis", "Jobs per unit of time", "Load"], (analysis.servers ?? []).map(({ id, arrivalRate, load }) => [id, number(arrivalRate), number(load)]));
  text.value = Object.entries(definition).filter(stated).map(line).join("\n");
  copy.value = `${system.name.replace(/^example-|-copy$/g, "")}-copy`;
  panel.say("");
  panel.onSubmit(() => save(system).then(onSaved, (failure) => panel.say(failure.message, true)));
}

// No other system is replaced than the one that is open, and that only if nobody else has changed it.
async function save(system) {
  const name = copy.value.trim();
  const condition = name === system.name ? { "If-Match": `"${system.latestRevision}"` } : { "If-None-Match": "*" };
  panel.say("Saving…");
  await call(route({ name }), text.value, "PUT", { "Content-Type": "application/yaml", ...condition });
  return name;
}

const stated = ([name, value]) => DEFAULTS[name] !== value;

const line = ([name, value]) => (Array.isArray(value) ? `${name}:${value.map((entry) => `\n  - ${flow(entry)}`).join("")}` : `${name}: ${flow(value)}`);

// YAML on one line. A text is quoted unless it is a plain word. Maps by server id keep every entry.
function flow(value, byServer = false) {
  if (Array.isArray(value)) {
    return `[${value.map((entry) => flow(entry)).join(", ")}]`;
  }
  if (typeof value === "object") {
    return `{${Object.entries(value).filter((entry) => byServer || stated(entry)).map(([name, entry]) => `${flow(name)}: ${flow(entry, name === "speeds")}`).join(", ")}}`;
  }
  return /^(?!(null|true|false)$)[a-z][\w-]*$/.test(value) ? value : JSON.stringify(value);
}
