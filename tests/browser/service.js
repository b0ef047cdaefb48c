// Starts the binary under test, and a proxy that puts it behind a path prefix. Both take a free loopback port.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createInterface } from "node:readline";

/** @typedef {{url: string, stop: () => Promise<unknown>}} Server */

/**
 * @param {...string} flags
 * @returns {Promise<Server>}
 */
export async function startService(...flags) {
  // An empty environment, so that the caller's DOCSCOPE_* settings change nothing.
  const child = spawn(process.env.BINARY ?? "docscope", ["--listen", "127.0.0.1:0", ...flags], { env: {} });
  const exited = once(child, "exit");
  const stop = () => (child.kill("SIGINT"), exited);
  let log = "";
  for await (const line of createInterface(child.stderr)) {
    const address = /listening on (http:\/\/[\d.:]+)/.exec(line)?.[1];
    if (address) {
      child.stderr.resume();
      return { url: `${address}/`, stop };
    }
    log += `${line}\n`;
  }
  throw new Error(`docscope did not start:\n${log}`);
}

/**
 * @param {Server} service
 * @param {string} prefix With a slash at either end.
 * @returns {Promise<Server>}
 */
export async function behindPrefix(service, prefix) {
  const proxy = createServer((incoming, outgoing) => {
    const { url = "", method, headers } = incoming;
    if (!url.startsWith(prefix)) return void outgoing.writeHead(404).end();
    const onward = request(service.url + url.slice(prefix.length), { method, headers }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    incoming.pipe(onward.on("error", () => outgoing.destroy()));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (proxy.address());
  return { url: `http://127.0.0.1:${port}${prefix}`, stop: async () => proxy.close().closeAllConnections() };
}
