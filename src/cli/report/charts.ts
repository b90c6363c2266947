/** The report's charts, as SVG. Objective values are placed exactly, since they may differ only in their twentieth digit. */
import { approximate, bitLength } from "../../core/integer.js";
import {
  add,
  ceil,
  compare,
  divide,
  floor,
  formatRational,
  multiply,
  ONE,
  type Rational,
  rational,
  subtract,
} from "../../core/rational.js";
import { toRational } from "../../formats/index.js";
import type { CandidateStats, Progress } from "../../solve/outcome.js";
import { html, type Markup } from "./html.js";
import { duration } from "./text.js";

const [WIDTH, HEIGHT] = [760, 280];
const [LEFT, RIGHT, TOP, BOTTOM] = [110, 730, 14, 234];

/** `share` runs from 0 to 1 along the axis. */
type Scale<Value> = { share(value: Value): number; readonly ticks: readonly (readonly [Value, string])[] };

const toNumber = ({ numerator, denominator }: Rational): number => approximate(numerator, denominator);

/** Where `value` is, from 0 at `from` to 1 at `to`. */
export const shareOf = (value: Rational, from: Rational, to: Rational): number =>
  compare(from, to) === 0 ? 1 : toNumber(divide(subtract(value, from), subtract(to, from)));

/** The least of 1, 2 or 5 times a power of ten that crosses the span in at most five steps. */
function stepFor(span: Rational): Rational {
  const bits = bitLength(span.numerator) - bitLength(span.denominator);
  for (let power = Math.floor(bits * Math.log10(2)) - 2; ; power++) {
    for (const digit of [1n, 2n, 5n]) {
      const step = power < 0 ? rational(digit, 10n ** BigInt(-power)) : rational(digit * 10n ** BigInt(power));
      if (ceil(divide(span, step)) <= 5n) return step;
    }
  }
}

function linearAxis(values: readonly Rational[], label: (value: Rational) => string): Scale<Rational> {
  const sorted = values.toSorted(compare);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const [low, high] = compare(least, most) === 0 ? [subtract(least, ONE), add(most, ONE)] : [least, most];
  const step = stepFor(subtract(high, low));
  const ticks: Rational[] = [];
  for (let k = floor(divide(low, step)); k <= ceil(divide(high, step)); k++) ticks.push(multiply(rational(k), step));
  return {
    share: (value) => shareOf(value, ticks[0], ticks[ticks.length - 1]),
    ticks: ticks.map((tick) => [tick, label(tick)]),
  };
}

/** A tick's label. A long number keeps its last digits, since those are the ones that differ between ticks. */
function tailOf(value: Rational): string {
  const text = formatRational(value);
  return text.length > 13 ? `…${text.slice(-12)}` : text;
}

function objectiveAxis(texts: readonly (string | undefined)[]): Scale<Rational> {
  const values = texts.flatMap((text) => (text === undefined ? [] : [toRational(text)]));
  return linearAxis(values, tailOf);
}

const xOf = <Value>(axis: Scale<Value>, value: Value): number => LEFT + (RIGHT - LEFT) * axis.share(value);
const yOf = (axis: Scale<Rational>, value: Rational): number => BOTTOM - (BOTTOM - TOP) * axis.share(value);

function frame<X>(title: string, caption: string, x: Scale<X>, y: Scale<Rational>, marks: readonly Markup[]): Markup {
  const across = y.ticks.map(([value, label]) => {
    const at = yOf(y, value);
    return html`<path class="grid" d="M${LEFT} ${at}H${RIGHT}"/><text x="${LEFT - 10}" y="${at + 4}" text-anchor="end">${label}</text>`;
  });
  const along = x.ticks.map(
    ([value, label]) => html`<text x="${xOf(x, value)}" y="${BOTTOM + 20}" text-anchor="middle">${label}</text>`,
  );
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">${across}${along}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">${caption}</text>${marks}</svg>`;
}

/** The bound and the best objective against time. At least one entry of the timeline must have a bound or an objective. */
export function timelineChart(timeline: readonly Progress[], milliseconds: number): Markup {
  const instant = (time: number): Rational => rational(BigInt(Math.round(1000 * time)), 1000n);
  const inSeconds = milliseconds >= 2000;
  const x = linearAxis([instant(0), instant(milliseconds)], (tick) => String(toNumber(tick) / (inSeconds ? 1000 : 1)));
  const y = objectiveAxis(timeline.flatMap(({ bound, objective }) => [bound, objective]));
  const series = (key: "bound" | "objective"): Markup => {
    const changes = timeline.flatMap(({ [key]: value, milliseconds: time, stage }, k) => {
      if (value === undefined || value === timeline[k - 1]?.[key]) return [];
      const tip = `${value}, by ${stage}, at ${duration(time)}`;
      return [{ x: xOf(x, instant(time)), y: yOf(y, toRational(value)), tip }];
    });
    if (changes.length === 0) return html``;
    const steps = changes.map(({ x, y }, k) => (k === 0 ? html`M${x} ${y}` : html`H${x}V${y}`));
    const dots = changes.map(({ x, y, tip }) => html`<circle cx="${x}" cy="${y}" r="3"><title>${tip}</title></circle>`);
    return html`<g class="${key}"><path d="${steps}H${xOf(x, instant(milliseconds))}"/>${dots}</g>`;
  };
  const marks = [series("objective"), series("bound")];
  return frame("Bound against time", inSeconds ? "seconds" : "milliseconds", x, y, marks);
}

/** L* against the logarithm of the order, with a line through the candidates that were kept. */
export function candidateChart(candidates: readonly (CandidateStats & { readonly bound: string })[]): Markup {
  const digits = (order: string): number => order.length + Math.log10(Number(`0.${order}`));
  const sizes = candidates.map(({ order }) => digits(order)).sort((a, b) => a - b);
  const low = Math.floor(sizes[0]);
  const stride = Math.ceil((Math.floor(sizes[sizes.length - 1]) + 1 - low) / 8);
  const count = Math.floor((sizes[sizes.length - 1] - low) / stride) + 1;
  const powers = Array.from({ length: count + 1 }, (_, k) => low + k * stride);
  const x: Scale<number> = {
    share: (size) => (size - low) / (count * stride),
    ticks: powers.map((power) => [power, power < 6 ? String(10 ** power) : `1e${power}`]),
  };
  const y = objectiveAxis(candidates.map(({ bound }) => bound));
  const placed = candidates.map((one) => ({ ...one, x: xOf(x, digits(one.order)), y: yOf(y, toRational(one.bound)) }));
  const dot = ({ x, y, kept, delta, order, bound }: (typeof placed)[number]): Markup =>
    html`<circle cx="${x}" cy="${y}" r="${kept ? 5 : 4}"><title>delta (${delta.join(", ")}), order ${order}: ${bound}</title></circle>`;
  const kept = placed.filter(({ kept }) => kept);
  const line = kept.map(({ x, y }, k) => html`${k === 0 ? "M" : "L"}${x} ${y}`);
  return frame("L* against order", "order of the supergroup", x, y, [
    html`<g class="tried">${placed.filter(({ kept }) => !kept).map(dot)}</g>`,
    html`<g class="bound"><path d="${line}"/>${kept.map(dot)}</g>`,
  ]);
}
