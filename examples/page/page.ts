import { LimitError, type Listed, type Progress, solutions, solve } from "supergroup-ip";
import { timelineChart } from "../../src/cli/report/charts.js";
import { html, type Markup } from "../../src/cli/report/html.js";
import { factsOf, STYLE, solutionOf, tableOf } from "../../src/cli/report/page.js";
import { summaryOf } from "../../src/cli/report/summary.js";
import { duration, gapOf } from "../../src/cli/report/text.js";
import { SAMPLES } from "./samples.js";

const LISTED_AT_ONCE = 10;
/** A longer file, or one that is not plain text, is solved without being shown. */
const MOST_SHOWN_BYTES = 2 ** 20;

const element = <Type extends HTMLElement>(id: string): Type => document.getElementById(id) as Type;
const [sample, picker, editor] = [
  element<HTMLSelectElement>("sample"),
  element<HTMLInputElement>("file"),
  element<HTMLTextAreaElement>("model"),
];
const [solveButton, stopButton, moreButton] = ["solve", "stop", "more"].map(element<HTMLButtonElement>);

/** `html` escapes whatever is put into it, so a name in a model stays text. */
function show(id: string, { markup }: Markup = html``): void {
  element(id).innerHTML = markup;
}

let hidden: ArrayBuffer | undefined;
let stopper = new AbortController();
let list: { readonly rest: AsyncGenerator<Listed>; readonly rows: string[][] } | undefined;

const model = (): string | ArrayBuffer => (editor.value === "" && hidden) || editor.value;

function reset(): void {
  stopper.abort();
  stopper = new AbortController();
  list = undefined;
  for (const id of ["error", "result", "list"]) show(id);
  [solveButton.disabled, stopButton.disabled, moreButton.disabled] = [false, true, true];
}

/** `work` says whether there may be more to list. `isCurrent` turns false once the user has moved on. */
async function busy(work: (isCurrent: () => boolean) => Promise<boolean>): Promise<void> {
  const own = stopper;
  const isCurrent = (): boolean => own === stopper;
  [solveButton.disabled, stopButton.disabled, moreButton.disabled] = [true, false, true];
  const hasMore = await work(isCurrent).catch((error: Error) => {
    if (isCurrent())
      show("error", html`${error instanceof LimitError && error.limit === "abort" ? "Stopped." : error.message}`);
    return false;
  });
  if (isCurrent()) [solveButton.disabled, stopButton.disabled, moreButton.disabled] = [false, true, !hasMore];
}

const chartOf = (timeline: readonly Progress[], milliseconds: number): Markup =>
  timeline.length === 0
    ? html``
    : html`<p>The <b class="bound">bound</b> and the <b class="objective">best point</b>. Where they meet, it is proved.</p>
        ${timelineChart(timeline, milliseconds)}`;

function showProgress(timeline: readonly Progress[], milliseconds: number): void {
  const { objective, bound } = timeline.at(-1) ?? {};
  const facts = factsOf([
    ["Status", "solving"],
    ["Objective", objective ?? "none yet"],
    ["Bound", bound ?? "none yet"],
    ["Gap", objective && bound ? gapOf(bound, objective) : "open"],
    ["Time", duration(milliseconds)],
  ]);
  show("result", html`${facts}${chartOf(timeline, milliseconds)}`);
}

async function solveAndShow(isCurrent: () => boolean): Promise<boolean> {
  const [started, timeline]: [number, Progress[]] = [performance.now(), []];
  const onProgress = (now: Progress): void => {
    const last = timeline.at(-1);
    if (now.bound !== last?.bound || now.objective !== last?.objective) timeline.push(now);
  };
  const timer = setInterval(() => isCurrent() && showProgress(timeline, performance.now() - started), 100);
  const result = (
    await solve(model(), { signal: stopper.signal, onProgress }).finally(() => clearInterval(timer))
  ).toJSON();
  const { warnings, stats, values } = result;
  if (!isCurrent()) return false;
  const notes = warnings.map((warning) => html`<p>Warning: ${warning}</p>`);
  const point = values ? html`<h2>Solution</h2>${solutionOf(result)}` : html``;
  show("result", html`${factsOf(summaryOf(result))}${notes}${chartOf(stats.timeline, stats.milliseconds)}${point}`);
  return result.status === "optimal";
}

async function listMore(isCurrent: () => boolean): Promise<boolean> {
  list ??= { rest: solutions(model(), { signal: stopper.signal }), rows: [] };
  const { rest, rows } = list;
  for (let k = 0; k < LISTED_AT_ONCE; k++) {
    const { value } = await rest.next();
    if (!isCurrent()) return false;
    if (value) {
      const used = Object.entries(value.values).filter(([, amount]) => `${amount}` !== "0");
      rows.push([
        `${rows.length + 1}`,
        `${value.objectives ?? value.objective}`,
        used.map((entry) => entry.join(" = ")).join(", "),
      ]);
    }
    const end = value ? html`` : html`<p>That is all of them.</p>`;
    show(
      "list",
      html`<h2>Solutions, best first</h2>${tableOf(["", "Objective", "Variables that are not 0"], rows)}${end}`,
    );
    if (k === 0) element("list").scrollIntoView({ block: "nearest" });
    if (!value) return false;
  }
  return true;
}

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  const bytes = await file.arrayBuffer();
  const text = bytes.byteLength > MOST_SHOWN_BYTES ? "" : new TextDecoder().decode(bytes);
  reset();
  hidden = bytes;
  editor.value = text.includes("\ufffd") || text.includes("\0") ? "" : text;
  editor.placeholder = `${file.name} is loaded, and not shown.`;
  sample.selectedIndex = -1;
}

function pickSample(): void {
  reset();
  [hidden, editor.value, editor.placeholder, picker.value] = [undefined, SAMPLES[sample.value](), "", ""];
}

document.head.insertAdjacentHTML("afterbegin", html`<style>${STYLE}</style>`.markup);
sample.append(...Object.keys(SAMPLES).map((name) => new Option(name)));
sample.onchange = pickSample;
picker.onchange = () => open(picker.files?.[0]);
editor.oninput = reset;
solveButton.onclick = () => {
  reset();
  busy(solveAndShow);
};
stopButton.onclick = () => stopper.abort();
moreButton.onclick = () => busy(listMore);
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
};
pickSample();
