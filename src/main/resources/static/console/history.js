// The response time and the jobs held over the last minutes.
import { COLOURS, axis, duration, plot } from "./page.js";

const settled = ({ history, settling }) => history.filter((interval) => interval.ago >= settling);

// The mean response of the last minute.
export function lastMinute(activity) {
  const recent = settled(activity).filter((interval) => interval.jobs && interval.ago < 60 + activity.settling);
  const jobs = recent.reduce((sum, interval) => sum + interval.jobs, 0);
  return jobs ? recent.reduce((sum, interval) => sum + interval.jobs * interval.meanResponse, 0) / jobs : null;
}

export function draw([responses, held], activity) {
  const intervals = activity.history;
  const minutes = [1, 2, 5, 10].find((span) => 60 * span >= (intervals[0]?.ago ?? 0)) ?? 10;
  const time = axis("minutes ago", {
    type: "value", inverse: true, min: 0, max: minutes, interval: minutes <= 2 ? 0.5 : 1,
    axisLine: { onZero: false }, axisLabel: { formatter: (value) => (value ? String(value) : "now") },
  });
  const amount = (more) => ({ type: "value", axisLine: { show: false }, axisTick: { show: false }, ...more });
  const line = (name, shown, field, more) => ({
    name, type: "line", symbolSize: 3, data: shown.map((interval) => [interval.ago / 60, interval[field] ?? null]), ...more,
  });
  const grid = { left: 8, right: 20, top: 36, bottom: 28, containLabel: true };
  plot(responses, {
    grid, legend: { itemWidth: 14 }, tooltip: { trigger: "axis", valueFormatter: duration },
    xAxis: time, yAxis: amount({ type: "log", axisLabel: { formatter: duration } }),
    series: [
      line("Mean", settled(activity), "meanResponse"),
      line("p99", settled(activity), "p99Response", { color: COLOURS[3], lineStyle: { width: 1 } }),
    ],
  });
  plot(held, {
    grid, legend: {}, tooltip: { trigger: "axis" }, xAxis: time, yAxis: amount({ minInterval: 1 }),
    series: [line("Most jobs held at once", intervals, "mostHeld", { color: COLOURS[2], areaStyle: { opacity: 0.15 } })],
  });
}
