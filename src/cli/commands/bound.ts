/** `supergroup bound`: prints the ladder of bounds LP <= group <= L <= L*. */
import { type Bounds, bound, type SupergroupReport } from "../../api/proofs.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { aligned, print, printJson, warn } from "../terminal.js";

const shown = (value: string | null): string => value ?? "infinite: there is no point";
const groupOf = ({ invariantFactors }: SupergroupReport): string =>
  invariantFactors.map((factor) => `Z${factor}`).join(" x ") || "trivial";
const pairs = (entries: readonly (readonly [string, string])[]): string =>
  entries.map((pair) => pair.join("=")).join(", ");

function scanOf(basis: readonly string[], scan: readonly SupergroupReport[]): string[] {
  const varied = basis.filter((name) => scan.some(({ delta }) => delta[name] !== scan[0].delta[name]));
  return aligned([
    [...varied.map((name) => `delta ${name}`), "order", "group", "L*", "weights"],
    ...scan.map((row) => [
      ...varied.map((name) => row.delta[name]),
      row.order,
      groupOf(row),
      row.bound ?? "infinite",
      row.points.map(({ weight }) => weight).join(", "),
    ]),
  ]);
}

function linesOf(bounds: Bounds): string[] {
  if (bounds.status !== "bounded") return [`The linear program is ${bounds.status}, so it has no basis to start from.`];
  const { basis, scan, points } = bounds;
  const ladder = aligned([
    ["Basis", basis.join(", ")],
    ["LP", bounds.lp],
    ["Group", shown(bounds.group)],
    ["L", shown(bounds.lagrangian)],
    ["L*", shown(bounds.bound)],
    ["Delta", pairs(Object.entries(bounds.delta))],
    ["Supergroup", `${groupOf(bounds)}, of order ${bounds.order}`],
    ["Multipliers", pairs(Object.entries(bounds.multipliers))],
  ]);
  if (scan.length > 1) return [...ladder, "", ...scanOf(basis, scan)];
  const rows = points.map(({ weight, objective, values }) => {
    return [weight, objective, pairs(Object.entries(values).filter(([, value]) => value !== "0")) || "all 0"];
  });
  return rows.length > 0 ? [...ladder, "", ...aligned([["weight", "objective", "active point"], ...rows])] : ladder;
}

export async function boundCommand(file: string, flags: Flags, session: Session): Promise<number> {
  const { basis, dual, delta = [] } = flags;
  const model = await session.model(file);
  const bounds = await bound(model, { ...session.options(), basis, dual, delta: Object.fromEntries(delta) });
  warn(bounds.warnings);
  await (flags.json ? printJson(bounds) : print(linesOf(bounds)));
  return EXIT.answer;
}
