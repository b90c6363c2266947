// Which open invoices does a payment settle, and is that the only way to read it?
//   npx tsx examples/invoices.ts [PAYMENT]
import { count, solutions } from "supergroup-ip";

const invoices = {
  A101: "120.50",
  A102: "79.50",
  A107: "200.00",
  A113: "310.25",
  A120: "45.10",
  A121: "154.90",
  A134: "89.75",
};
const [payment = "510.25"] = process.argv.slice(2);

const each = <Value>(value: Value): Record<string, Value> =>
  Object.fromEntries(Object.keys(invoices).map((name) => [name, value]));
const model = { minimize: each(1), subjectTo: [{ terms: invoices, "=": payment }], bounds: each({ "<=": 1 }) };

console.log(`Sets of invoices that add up to ${payment}: ${(await count(model)).count}`);
for await (const { values } of solutions(model, { max: 5 })) {
  const paid = Object.entries(values).filter(([, isPaid]) => isPaid);
  console.log(paid.map(([name]) => name).join(" + "));
}
