// Lambda's side of the runtime API: starts a function's process and hands it events.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/** @typedef {{statusCode: number, body: string, ms: number}} Reply */

/**
 * A payload 2.0 event.
 * @param {string} line such as "POST /response"
 * @param {string | undefined} key
 * @param {string | Buffer} [body]
 * @param {string} [type]
 * @param {Record<string, string>} [headers]
 */
export function event(line, key, body = "", type = "application/json", headers = {}) {
  const [method, target] = line.split(" ");
  const [path, query = ""] = target.split("?");
  const isText = typeof body === "string" && type.includes("json");
  return JSON.stringify({
    version: "2.0",
    rawPath: path,
    rawQueryString: query,
    headers: { "content-type": type, accept: "application/json", "x-api-key": key, ...headers },
    requestContext: { domainName: "localhost", stage: "$default", timeEpoch: 0, http: { method, path, sourceIp: "192.0.2.1" } },
    body: isText ? body : Buffer.from(body).toString("base64"),
    isBase64Encoded: !isText,
  });
}

/**
 * The megabytes that the template gives a function.
 * @param {string} name its binary
 */
export function memoryOf(name) {
  const template = readFileSync(new URL("../template.yaml", import.meta.url), "utf8");
  const own = template.split("\n\n").find((resource) => resource.includes(`{Binary: ${name}}`)) ?? "";
  return Number((/MemorySize: (\d+)/.exec(own) ?? /MemorySize: (\d+)/.exec(template))?.[1]);
}

/**
 * The processor time that a process's threads have used, in milliseconds.
 * @param {number | undefined} pid
 */
export function cpuOf(pid) {
  const tasks = `/proc/${pid}/task`;
  return readdirSync(tasks).reduce((sum, task) => sum + parseInt(readFileSync(`${tasks}/${task}/schedstat`, "utf8")), 0) / 1e6;
}

export class Instance {
  /** @type {import("node:http").ServerResponse | undefined} */
  #idle;
  /** @type {{event: string, resolve: (reply: Reply) => void, reject: (error: Error) => void, since: number} | undefined} */
  #job;
  /** @type {import("node:child_process").ChildProcess | undefined} */
  #child;
  #start = () => {};
  /** How long an invocation may take. */
  seconds = 29;
  #server = createServer((request, response) => this.#serve(request, response));

  /**
   * The process starts with the first invocation, whose time is therefore a cold start.
   * @param {string[]} command
   * @param {Record<string, string>} environment
   */
  static async of([program, ...args], environment) {
    const instance = new Instance();
    await once(instance.#server.listen(0, "127.0.0.1"), "listening");
    const { port } = /** @type {import("node:net").AddressInfo} */ (instance.#server.address());
    const env = {
      AWS_LAMBDA_RUNTIME_API: `127.0.0.1:${port}`,
      AWS_LAMBDA_FUNCTION_NAME: "function",
      AWS_LAMBDA_FUNCTION_VERSION: "1",
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "128",
      AWS_REGION: "us-east-1",
      AWS_ACCESS_KEY_ID: "local",
      AWS_SECRET_ACCESS_KEY: "local",
      AWS_EC2_METADATA_DISABLED: "true",
      CACHE_SECONDS: "3600",
      ...environment,
    };
    instance.#start = () => {
      instance.#child = spawn(program, args, { env, stdio: "ignore" });
      instance.#child.on("close", (code) => instance.#job?.reject(new Error(`${program} ended with ${code}`)));
    };
    return instance;
  }

  /**
   * @param {string} event
   * @returns {Promise<Reply>}
   */
  invoke(event) {
    return new Promise((resolve, reject) => {
      // The clock starts at the exec, so that it leaves out the time that Node takes to fork.
      if (!this.#child) this.#start();
      this.#job = { event, resolve, reject, since: performance.now() };
      this.#handOver();
    });
  }

  get pid() {
    return this.#child?.pid;
  }

  /** The most that the process has had resident, in megabytes. */
  get peak() {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.#child?.pid}/status`, "utf8"))?.[1]) / 1024;
  }

  get cpu() {
    return cpuOf(this.pid);
  }

  async stop() {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
    this.#server.close().closeAllConnections();
  }

  #handOver() {
    if (!this.#idle || !this.#job) return;
    const headers = { "lambda-runtime-aws-request-id": "1", "lambda-runtime-deadline-ms": Date.now() + this.seconds * 1000 };
    this.#idle.writeHead(200, headers).end(this.#job.event);
    this.#idle = undefined;
  }

  /**
   * @param {import("node:http").IncomingMessage} request
   * @param {import("node:http").ServerResponse} response
   */
  async #serve(request, response) {
    if (request.method === "GET") {
      this.#idle = response;
      return this.#handOver();
    }
    const [body, job, now] = [await text(request), this.#job, performance.now()];
    this.#job = undefined;
    response.writeHead(202).end();
    if (request.url?.endsWith("/response")) job?.resolve({ ...JSON.parse(body), ms: now - job.since });
    else job?.reject(new Error(body));
  }
}
