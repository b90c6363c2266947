/** Needs redis-server on the PATH. It starts its own, on loopback. */
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import { Redis } from "ioredis";
import { afterEach, expect, test, vi } from "vitest";
import { solveSync } from "../../../src/index.js";
import { CLI, scratch, start, supergroup } from "../../support/processes.js";
import { endless, equations, paper } from "../../support/specs.js";

const file = scratch();
const lines = (models) => models.map((model) => JSON.stringify(model)).join("\n");
const rowsOf = (stdout) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const started = [];
afterEach(async () => {
  for (const { child } of started) child.kill("SIGKILL");
  await Promise.all(started.splice(0).map(({ ended }) => ended));
});
function launch(command, args, options = {}) {
  started.push(start(command, args, options));
  return started.at(-1);
}

/** A server of our own that accepts connections and says nothing. */
async function mute() {
  const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { port: server.address().port, close: () => once(server.close(), "close") };
}

async function cluster(count, ...settings) {
  const { port, close } = await mute();
  await close();
  const server = launch("redis-server", [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--save",
    "",
    "--dir",
    file(),
    ...settings,
  ]);
  await server.sees(/Ready to accept/);
  const url = `redis://127.0.0.1:${port}`;
  const workers = Array.from({ length: count }, () =>
    launch(process.execPath, [CLI, "worker", "--redis", url, "--threads", "1"]),
  );
  await Promise.all(workers.map(({ sees }) => sees(/listening/)));
  return { url, server, workers };
}

test("when a worker is killed in mid-task, each result still comes exactly once", async () => {
  const { url, workers } = await cluster(2);
  const quick = Array.from({ length: 30 }, (_, k) => equations(1, 8, 5000, k));
  const input = lines([endless(), endless(), ...quick, { minimize: 3 }]);
  const batch = launch(process.execPath, [CLI, "batch", "--json", "--time-limit", "2", "--redis", url], { input });
  const [, orphan] = await workers[0].sees(/started solve (\S+)/);
  workers[0].child.kill("SIGKILL");

  const { code, stdout } = await batch.ended;
  const rows = rowsOf(stdout);
  expect(rows.map(({ line }) => line)).toEqual(Array.from({ length: 33 }, (_, k) => k + 1));
  expect(rows.map((row) => row.limit ?? row.objective ?? row.status)).toEqual([
    "time",
    "time",
    ...quick.map((model) => String(solveSync(model).objective)),
    "error",
  ]);
  expect([code, rows[5].stats.place]).toEqual([2, "redis"]);
  expect(workers[0].printed.stderr).not.toContain("finished");
  expect(workers[1].printed.stderr).toContain(`finished solve ${orphan}`);
  expect(workers[1].printed.stderr.match(/finished solve/g)).toHaveLength(33);
});

test("bound and solve send their delta candidates, and get the same answers", async () => {
  const { url, workers } = await cluster(2);
  const model = file("paper.json", paper);
  const json = async (...args) => JSON.parse((await supergroup([...args, model, "--json", "--redis", url])).stdout);
  const { scan, stats } = await json("bound", "--basis", "w,z", "--delta", "z=1..12");
  expect([scan.map(({ bound }) => bound).join(), stats.remoteTasks]).toEqual(["3,4,5,6,6,8,8,8,8,8,8,13", 12]);
  const solved = await json("solve", "--method", "supergroup");
  expect(solved.objective).toBe("13");
  expect(solved.stats.remoteTasks).toBeGreaterThan(0);
  workers[0].child.kill("SIGTERM");
  expect((await workers[0].ended).code).toBe(0);
});

test("two workers share one solve, and it ends at the same point when one is killed", async () => {
  const { url, workers } = await cluster(2);
  const model = equations(3, 60, 10 ** 5);
  const solving = supergroup(["solve", file("wide.json", model), "--json", "--redis", url]);
  await Promise.all(workers.map(({ sees }) => sees(/finished slices/)));
  // Stopped first, so that what it has printed is what it holds.
  const held = () => [...workers[0].printed.stderr.matchAll(/started slices (\S+)\n$/g)].map(([, id]) => id);
  await vi.waitFor(
    async () => {
      workers[0].child.kill("SIGSTOP");
      await setTimeout(50);
      if (held().length === 0) workers[0].child.kill("SIGCONT");
      expect(held()).toHaveLength(1);
    },
    { timeout: 10_000, interval: 7 },
  );
  workers[0].child.kill("SIGKILL");

  const { status, values, stats } = JSON.parse((await solving).stdout);
  const alone = JSON.parse((await supergroup(["solve", file("wide.json"), "--json", "--threads", "1"])).stdout);
  expect([status, values]).toEqual(["optimal", alone.values]);
  expect(stats.remoteTasks).toBeGreaterThan(2);
  expect(workers[1].printed.stderr).toContain(`finished slices ${held()[0]}`);
});

test("Ctrl-C withdraws a batch's tasks from the workers", async () => {
  const { url, workers } = await cluster(1);
  const batch = launch(process.execPath, [CLI, "batch", "--redis", url], {
    input: lines([endless(), endless(), endless()]),
  });
  await workers[0].sees(/started/);
  batch.child.kill("SIGINT");
  expect((await batch.ended).code).toBe(3);
  await workers[0].sees(/dropped/);
  expect((await supergroup(["batch", "--redis", url], { input: lines([paper]) })).stdout).toMatch(/optimal {2}13/);
});

test("with no worker there is a warning, and the time limit holds", async () => {
  const { url } = await cluster(0);
  const { code, stderr } = await supergroup([
    "bound",
    file("paper.json", paper),
    "--time-limit",
    "1.5",
    "--redis",
    url,
  ]);
  expect([code, stderr]).toEqual([3, expect.stringMatching(/no worker.*\nlimit: The time limit/)]);
});

test("a server that goes away ends the batch with an error", async () => {
  const { url, server, workers } = await cluster(1);
  const batch = launch(process.execPath, [CLI, "batch", "--redis", url], { input: lines([endless()]) });
  await workers[0].sees(/started/);
  server.child.kill("SIGKILL");
  expect(await batch.ended).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/connection to Redis .* was lost/),
  });
});

test("a server that is silent, gone or locked is a clear error, which does not show the password", async () => {
  const expectRefusal = async (address, cause) => {
    for (const command of ["worker", "batch"]) {
      const { code, stderr } = await supergroup([command, "--redis", `redis://:sesame@${address}`], { input: "" });
      expect([code, stderr]).toEqual([
        2,
        expect.stringMatching(new RegExp(`^error: Cannot reach Redis at ${address}: .*${cause}.*\n$`)),
      ]);
      expect(stderr).not.toContain("sesame");
    }
  };
  const { port, close } = await mute();
  await expectRefusal(`127.0.0.1:${port}`, "does not answer");
  await close();
  await expectRefusal(`127.0.0.1:${port}`, "ECONNREFUSED");
  const { url } = await cluster(0, "--requirepass", "another");
  await expectRefusal(new URL(url).host, "WRONGPASS");
});

test("a server that freezes ends a client with an error, or at its time limit", async () => {
  const { url, server, workers } = await cluster(2);
  const client = (...flags) =>
    launch(process.execPath, [CLI, "batch", "--redis", url, ...flags], { input: lines([endless()]) });
  const [patient, limited] = [client(), client("--time-limit", "3")];
  await Promise.all(workers.map(({ sees }) => sees(/started/)));
  server.child.kill("SIGSTOP");
  expect(await limited.ended).toMatchObject({ code: 3, stdout: expect.stringContaining("out of time") });
  expect(await patient.ended).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/connection to Redis .* was lost/),
  });
});

test("a task that a restarted server has forgotten is sent again", async () => {
  const { url, server } = await cluster(0);
  const batch = launch(process.execPath, [CLI, "batch", "--redis", url], { input: lines([paper]) });
  await batch.sees(/no worker/);
  await setTimeout(500);
  server.child.kill("SIGKILL");
  await server.ended;
  await launch("redis-server", server.child.spawnargs.slice(1)).sees(/Ready to accept/);
  launch(process.execPath, [CLI, "worker", "--redis", url]);
  expect(await batch.ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/optimal {2}13/) });
});

test.each(["SIGHUP", "SIGKILL"])("after %s on a client, its task is dropped", async (signal) => {
  const { url, workers } = await cluster(1);
  const batch = launch(process.execPath, [CLI, "batch", "--redis", url], { input: lines([endless()]) });
  await workers[0].sees(/started/);
  batch.child.kill(signal);
  await workers[0].sees(/dropped/);
  expect((await supergroup(["batch", "--redis", url], { input: lines([paper]) })).stdout).toMatch(/optimal {2}13/);
});

test("a client that was suspended for longer than its lease still gets its answer", async () => {
  const { url, workers } = await cluster(1);
  const batch = launch(process.execPath, [CLI, "batch", "--redis", url, "--time-limit", "8"], {
    input: lines([endless()]),
  });
  await workers[0].sees(/started/);
  batch.child.kill("SIGSTOP");
  await workers[0].sees(/dropped/);
  batch.child.kill("SIGCONT");
  expect(await batch.ended).toMatchObject({ code: 3, stdout: expect.stringMatching(/out of time\) {2}\S+ {2}bound/) });
});

test.each(["rediss", "REDISS", "Rediss"])("%s:// speaks TLS, and sends no password in the clear", async (scheme) => {
  const heard = [];
  const server = createServer((socket) => socket.on("error", () => {}).on("data", (bytes) => heard.push(bytes))).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  const { code } = await supergroup(["batch", "--redis", `${scheme}://:sesame@127.0.0.1:${server.address().port}`], {
    input: "",
  });
  server.close();
  const HANDSHAKE = 22;
  expect([code, heard[0][0], Buffer.concat(heard).includes("sesame")]).toEqual([2, HANDSHAKE, false]);
});

test("a URL or a user that cannot work is a usage error, which names the cause and not the password", async () => {
  const users = [
    ["mute", "on", ">sesame", "~*", "+@all", "resetchannels"],
    ["blind", "on", ">sesame", "allchannels", "+@all"],
    ["shop", "on", ">50%off/sesame", "~*", "allchannels", "+@all"],
  ];
  const { host } = new URL((await cluster(0, ...users.flatMap((user) => ["--user", ...user]))).url);
  const both = ["worker", "batch"];
  for (const [url, cause, commands] of [
    [`redis://shop:50%off-sesame@${host}`, "write it as %25", both],
    [`redis://shop:12/sesame@${host}`, "write / as %2F", both],
    [`redis://${host}/abc`, "must be a number", both],
    [`redis://${host}/99`, "out of range", both],
    [`redis://blind:sesame@${host}`, "NOPERM", both],
    [`redis://mute:sesame@${host}`, "allchannels", ["worker"]],
  ]) {
    for (const command of commands) {
      const { code, stderr } = await supergroup([command, "--redis", url], { input: "" });
      expect([code, stderr.includes("sesame"), stderr]).toEqual([2, false, expect.stringContaining(cause)]);
    }
  }
  const url = `redis://shop:50%25off%2Fsesame@${host}/3`;
  await launch(process.execPath, [CLI, "worker", "--redis", url]).sees(/listening/);
  // A client needs no channel.
  const { stdout } = await supergroup(["batch", "--redis", `redis://mute:sesame@${host}/3`], { input: lines([paper]) });
  expect(stdout).toMatch(/optimal {2}13/);
});

/** Runs `look` with a connection of its own to the test's server. */
async function inspect(url, look) {
  const redis = new Redis(url);
  return look(redis).finally(() => redis.disconnect());
}

test("no result stays in Redis once a batch has ended", async () => {
  const { url } = await cluster(1);
  // The long name makes each result take over 50 kB.
  const input = lines(Array(20).fill({ minimize: { ["x".repeat(50_000)]: 1 } }));
  const { stdout } = await supergroup(["batch", "--json", "--redis", url], { input });
  expect(rowsOf(stdout).map(({ objective }) => objective)).toEqual(Array(20).fill("0"));
  const sizes = await inspect(url, async (redis) =>
    Promise.all((await redis.keys("*")).map((key) => redis.memory("USAGE", key, "SAMPLES", 0))),
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(50_000);
});

test("a URL's options are honoured, and keyPrefix is enough for a user who may touch nothing else", async () => {
  const { url: plain } = await cluster(0, "--user", "shop", "on", ">sesame", "~a:*", "&a:*", "+@all");
  const options = "connectTimeout=5000&keepAlive=1000&noDelay=false&protocol=2&connectionName=till&keyPrefix=a:";
  const url = `${plain}?${options}&username=shop&password=sesame`;
  const worker = launch(process.execPath, [CLI, "worker", "--redis", url]);
  await worker.sees(/listening/);
  expect(await supergroup(["batch", "--redis", url], { input: lines([paper]) })).toEqual({
    code: 0,
    stdout: expect.stringMatching(/optimal {2}13/),
    stderr: "1 solved, 0 at a limit, 0 in error\n",
  });
  const [keys, clients] = await inspect(plain, (redis) => Promise.all([redis.keys("*"), redis.client("LIST")]));
  expect(new Set(keys.map((key) => key.slice(0, 7)))).toEqual(new Set(["a:bull:"]));
  expect(clients).toMatch(/name=till .*user=shop/);

  const batch = launch(process.execPath, [CLI, "batch", "--redis", url], { input: lines([endless()]) });
  await worker.sees(/finished[\s\S]*started/);
  batch.child.kill("SIGINT");
  await worker.sees(/dropped/);
});

test("connectTimeout lets a client wait for a server that is slower than the default allows", async () => {
  const { url, server } = await cluster(0);
  server.child.kill("SIGSTOP");
  const client = (query) => supergroup(["batch", "--redis", url + query], { input: "" });
  const patient = client("?connectTimeout=60000");
  // Two in a row, so that the patient one has surely waited for longer than the default.
  for (const _ of [1, 2]) expect((await client("")).stderr).toContain("does not answer");
  server.child.kill("SIGCONT");
  expect((await patient).code).toBe(0);
});
