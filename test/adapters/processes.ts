import { type ChildProcess, fork, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as any;
  await once(server.close(), "close");
  return port;
}

/** Waits for a condition, and returns what it gave. */
export async function until(condition) {
  for (let waited = 0; waited < 20000; waited += 10, await sleep(10)) if (condition()) return condition();
  throw new Error(`It never happened: ${condition}`);
}

const started: ChildProcess[] = [];

export function stopAll() {
  for (const child of started.splice(0).reverse()) child.kill("SIGKILL");
}

export async function startServer(name, ...args) {
  const child = fork(`test/adapters/${name}.ts`, args.map(String), {
    execArgv: ["--import", "tsx", "--expose-gc", "--experimental-websocket"],
    silent: true,
  });
  let log = "";
  child.stdout!.resume();
  child.stderr!.on("data", (text) => (log += text));
  started.push(child);
  const port = await new Promise((resolve, reject) =>
    child.once("message", resolve).once("exit", () => reject(new Error(log))),
  );
  return { child, url: `http://127.0.0.1:${port}` };
}

export async function startRedis() {
  const port = await freePort();
  const child = spawn("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", ""]);
  let log = "";
  child.stdout.on("data", (text) => (log += text));
  started.push(child);
  await until(() => /ready to accept/i.test(log));
  return port;
}
