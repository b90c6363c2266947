/** The main facts of a result in words, for the terminal and the HTML report alike. */
import type { ResultJson } from "../../api/result.js";
import { brief, duration, gapOf } from "./text.js";

export const LIMIT_PHRASES = {
  time: "out of time",
  memory: "out of memory",
  abort: "interrupted",
  gap: "within the gap",
} as const;

export const statusOf = ({ status, limit }: ResultJson): string =>
  limit ? `${status} (${LIMIT_PHRASES[limit]})` : status;

/** Pairs of a label and a value, such as ["Status", "optimal"]. Facts that do not apply are left out. */
export function summaryOf(result: ResultJson): [string, string][] {
  const { status, objective, objectives, bound, stats } = result;
  const isOpen = status === "limit";
  const facts: [string, string | null | undefined | false][] = [
    ["Status", statusOf(result)],
    [objectives ? "Objectives" : "Objective", objectives?.join(", ") ?? objective ?? (isOpen && "no point was found")],
    ["Bound", isOpen && bound],
    ["Gap", isOpen && bound && objective && gapOf(bound, objective)],
    [isOpen ? "Last stage" : "Proved by", stats.route],
    ["Group order", stats.order && brief(stats.order)],
    ["Time", duration(stats.milliseconds)],
  ];
  return facts.flatMap(([label, value]) => (value ? [[label, value]] : []));
}
