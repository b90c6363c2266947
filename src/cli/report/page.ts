/** One self-contained page about a solve. It has no script, and loads nothing. */

import type { ResultJson } from "../../api/result.js";
import { toRational } from "../../formats/index.js";
import { candidateChart, shareOf, timelineChart } from "./charts.js";
import { html, type Markup } from "./html.js";
import { summaryOf } from "./summary.js";
import { duration } from "./text.js";

export const STYLE = html`
:root { color-scheme: light dark; --ink: #1c2330; --soft: #5d6779; --line: #dde1e8; --page: #fff; --bound: #1f62c9; --point: #c2570c; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ef; --soft: #9aa4b5; --line: #333b49; --page: #151a22; --bound: #6ea8ff; --point: #f59e5b; }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page);
  max-width: 780px; margin: 2rem auto; padding: 0 1rem; }
h1, dd, td, li { overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.1rem; margin: 2.2rem 0 0.3rem; }
p, dt, th { color: var(--soft); font-weight: normal; }
p { margin: 0.3rem 0 0.8rem; }
dl { display: flex; flex-wrap: wrap; gap: 0.8rem 2.2rem; }
dd { margin: 0; font-size: 1.2rem; font-weight: 600; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 0.3rem 1rem 0.3rem 0; border-bottom: 1px solid var(--line); }
.bar { min-width: 2px; height: 0.7rem; border-radius: 2px; background: var(--bound); }
td:has(.bar) { width: 30%; }
svg { width: 100%; }
svg text { font-size: 12px; fill: var(--soft); }
.grid { stroke: var(--line); }
.bound { color: var(--bound); }
.objective { color: var(--point); }
g path { fill: none; stroke: currentColor; stroke-width: 2; }
g circle { fill: currentColor; }
.tried circle { fill: none; stroke: var(--soft); }
`;

export const tableOf = (heads: readonly string[], rows: readonly (readonly (string | Markup)[])[]): Markup =>
  html`<table><tr>${heads.map((head) => html`<th>${head}</th>`)}</tr>
${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>\n`)}</table>`;

export const factsOf = (facts: readonly (readonly [string, string])[]): Markup =>
  html`<dl>${facts.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;

export function solutionOf({ values }: ResultJson): Markup {
  if (!values) return html`<p>There is no point to show.</p>`;
  const all = Object.entries(values);
  const used = all.filter(([, value]) => value !== "0");
  return html`<p>Variables that are not 0: ${used.length} of ${all.length}.</p>${tableOf(["Variable", "Value"], used)}`;
}

function ladderOf({ objective, bound, stats: { stages, timeline } }: ResultJson): Markup {
  const [first, last] = [timeline.find((moment) => moment.bound)?.bound, objective ?? bound];
  const bar = (reached: string): Markup => {
    if (!first || !last || !reached) return html``;
    const share = shareOf(toRational(reached), toRational(first), toRational(last));
    return html`<div class="bar" style="width: ${100 * Math.min(1, Math.max(0, share))}%"></div>`;
  };
  const rows = stages.map(({ stage, milliseconds, objective = "", bound = "" }) => {
    return [stage, duration(milliseconds), objective, bound, bar(bound)];
  });
  const scale = first && last ? ` The bars run from the first bound, ${first}, to ${last}.` : "";
  return html`<p>Each stage, with the best point that it found and the last bound that it proved.${scale}</p>
${tableOf(["Stage", "Time", "Point", "Bound", ""], rows)}`;
}

function timelineOf({ stats: { timeline, milliseconds } }: ResultJson): Markup {
  if (timeline.length === 0) return html`<p>The solve ended before it had a bound or a point.</p>`;
  return html`<p>The <b class="bound">bound</b> and the <b class="objective">best point</b>.</p>${timelineChart(timeline, milliseconds)}`;
}

function candidatesOf({ stats }: ResultJson): Markup {
  const finite = stats.candidates.flatMap(({ bound, ...candidate }) => (bound ? [{ ...candidate, bound }] : []));
  const refuted = finite.length < stats.candidates.length ? "A supergroup proved that there is no point." : "";
  if (finite.length === 0) {
    return html`<p>${refuted || "This solve tried no supergroup. With --method supergroup, they alone close the gap."}</p>`;
  }
  return html`<p>The supergroups that were tried, and those that were <b class="bound">kept</b>. ${refuted}</p>${candidateChart(finite)}`;
}

export const reportPage = (title: string, result: ResultJson): string =>
  html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}: ${result.status}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${factsOf(summaryOf(result))}
${result.warnings.map((warning) => html`<p>Warning: ${warning}</p>`)}
<h2>Ladder of bounds</h2>
${ladderOf(result)}
<h2>Bound against time</h2>
${timelineOf(result)}
<h2>L* against order</h2>
${candidatesOf(result)}
<h2>Solution</h2>
${solutionOf(result)}
</html>
`.markup;
