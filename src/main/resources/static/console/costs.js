// What a system's costs count, and how they are shown.
import { COLOURS, duration, element, number } from "./page.js";

export const PARTS = { fee: "Fee", own: "Its own delay", present: "Jobs present", future: "Later jobs" };

// Waiting for servers that could not take all the traffic is priced so high that the figure says nothing more.
const LONGEST = 3600;

// Where there is no fee or penalty and each unit of delay costs 1, a cost is a time.
function isDelay({ cost, servers, classes = [], routes = [] }) {
  return cost.delay !== "none" && cost.holdingCost.value === 1 && !cost.deadline && !cost.crowding && !cost.transferPenalty
    && !cost.rejectionPenalty && !servers.some((server) => server.fee || server.feePerTime || server.admissionCosts)
    && ![...classes, ...routes].some((kind) => kind.holdingCost != null);
}

export const costUnit = (definition) => (isDelay(definition) ? "time units of delay" : "cost units");

// Tracked systems count their times in seconds.
function trackedCost(definition, cost) {
  if (!isDelay(definition)) {
    return `${number(cost)} cost units`;
  }
  return cost > LONGEST ? "over an hour of delay" : `${duration(cost)} of delay`;
}

export const legend = () => Object.values(PARTS).flatMap((name, i) => [element("span", { className: "key", style: `background: ${COLOURS[i]}` }), name]);

// A line for each action of a tracked decision. A bar's length stops at three times the cheapest cost, so that one huge cost hides no other.
export function actionLines(definition, actions) {
  const costs = actions.map((action) => Math.abs(action.cost));
  const widest = Math.min(Math.max(...costs), 3 * (Math.min(...costs) || Infinity)) || 1;
  return actions.map(({ server, cost, waiting, lane, breakdown }) => {
    const name = `${waiting ? "wait for " : lane ? "lane on " : ""}${server}`;
    if (!breakdown) {
      return element("div", {}, `${name}: score ${number(cost)}`);
    }
    const parts = Object.keys(PARTS).map((part, i) => element("span", { style: `flex: ${Math.max(0, breakdown[part]) / (Math.abs(cost) || 1)}; background: ${COLOURS[i]}` }));
    const title = Object.entries(PARTS).filter(([part]) => breakdown[part]).map(([part, label]) => `${label}: ${trackedCost(definition, breakdown[part])}`).join(". ");
    return element("div", { className: "action" }, `${name}: ${trackedCost(definition, cost)}`,
      element("span", { className: "bar", title, role: "img", ariaLabel: title, style: `width: ${100 * Math.min(1, Math.abs(cost) / widest)}%` }, ...parts));
  });
}
