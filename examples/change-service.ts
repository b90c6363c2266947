// An HTTP service that pays an amount in the fewest coins. The table is built once, and a request reads it in microseconds.
//   npx tsx examples/change-service.ts
//   curl 'http://127.0.0.1:8080/?amount=123456789'
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { compile } from "supergroup-ip";

const coins = [1009, 4999, 12347, 23459, 47111, 59359, 86243, 100003];
const change = await compile({
  minimize: Object.fromEntries(coins.map((coin) => [coin, 1])),
  subjectTo: [{ terms: Object.fromEntries(coins.map((coin) => [coin, coin])), "=": 0 }],
});

function answer(amount: string): [status: number, body: unknown] {
  if (!/^\d{1,30}$/.test(amount)) return [400, { error: "Ask for /?amount=N, with a whole number of up to 30 digits" }];
  // A small amount may need a full solve, which runs on this thread, so it gets a limit.
  const result = change.solve([amount], { timeLimit: 0.5 });
  if (result.status === "infeasible") return [422, { error: "No coins add up to that amount" }];
  if (result.status !== "optimal") return [503, { error: "That took too long" }];
  const { objective, values } = result.toJSON();
  return [200, { count: objective, coins: values }];
}

const server = createServer((request, response) => {
  const query = new URLSearchParams(request.url?.split("?")[1]);
  const [status, body] = answer(query.get("amount") ?? "");
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
});
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
