/** Markup that is safe by construction: whatever is put into an `html` template is escaped, unless it is markup already. */
import { printable } from "./text.js";

export type Markup = { readonly markup: string };
type Part = string | number | Markup | readonly Part[];

function render(part: Part): string {
  if (typeof part === "number") return String(Math.round(10 * part) / 10);
  if (typeof part === "string")
    return printable(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return "markup" in part ? part.markup : part.map(render).join("");
}

export const html = (literals: TemplateStringsArray, ...parts: readonly Part[]): Markup => ({
  markup: literals.reduce((text, literal, k) => text + render(parts[k - 1]) + literal),
});
