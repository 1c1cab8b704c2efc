// Callers that go on through a fault as well-made ones do: they try again after a 503 or a lost connection.
import { randomBytes } from "node:crypto";
import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { CONNECTIONS, openConnection } from "../support/load.js";
import { PASSWORD } from "../support/people.js";
import { take } from "../support/work.js";

const PAUSE_MS = 100;

/** @typedef {import("../support/load.js").Reply} Reply */
/** @typedef {import("../support/load.js").Send} Ask */

export class Tally {
  refreshes = 0;
  unavailable = 0;
  slowest = { ms: 0, what: "" };
  /** @type {string[]} */
  wrong = [];

  /** @type {(what: string, ms: number) => void} */
  answered(what, ms) {
    if (ms > this.slowest.ms) this.slowest = { ms, what };
  }
}

export class Traffic {
  tally = new Tally();
  /** @type {string[]} the addresses of those whose registration was answered with 201 */
  registered = [];
  #isOver = false;

  /**
   * @param {import("../support/work.js").Work} work
   * @param {string} directClientId of an app with its own users
   */
  constructor(work, directClientId) {
    this.work = work;
    this.loops = Promise.all([
      ...Array.from({ length: CONNECTIONS }, () => this.#loop(this.#refreshing(), 0)),
      this.#loop((ask) => this.#register(ask, directClientId), 300),
      this.#loop((ask) => this.#openPage(ask), PAUSE_MS),
    ]);
  }

  /** @type {(isRight: boolean, what: string, reply: Reply) => void} */
  #expect(isRight, what, { status, body }) {
    if (!isRight) this.tally.wrong.push(`${what}: ${status} ${body.slice(0, 200)}`);
  }

  /** @type {(step: (ask: Ask) => Promise<void>, pause: number) => Promise<void>} */
  async #loop(step, pause) {
    /** @type {Awaited<ReturnType<typeof openConnection>> | undefined} */
    let connection;
    /** @type {Ask} */
    const ask = async (path, sent) => {
      for (let tries = 0; tries < 600; tries++) {
        if (tries > 0) await sleep(PAUSE_MS);
        connection ??= await openConnection(this.work.port).catch(() => undefined);
        if (!connection) continue;
        const began = performance.now();
        const reply = await connection.send(path, sent).catch(() => undefined);
        this.tally.answered(path, performance.now() - began);
        if (!reply || /\r\nconnection: close/i.test(reply.head)) connection = undefined;
        if (reply && reply.status !== 503) return reply;
        if (!reply) continue;
        this.tally.unavailable++;
        this.#expect(/\r\nretry-after: \d/i.test(reply.head), "no Retry-After", reply);
      }
      throw new Error("service did not return");
    };
    while (!this.#isOver) await step(ask).then(() => (pause ? sleep(pause) : undefined));
    connection?.close();
  }

  /** @returns {(ask: Ask) => Promise<void>} */
  #refreshing() {
    let { refresh_token } = take(this.work.held);
    return async (ask) => {
      const form = { grant_type: "refresh_token", refresh_token };
      const reply = await ask("/oauth/token", { headers: this.work.basic, form });
      if (reply.status === 200) this.tally.refreshes++;
      else this.#expect(false, "refresh", reply);
      ({ refresh_token } = reply.status === 200 ? JSON.parse(reply.body) : take(this.work.held));
    };
  }

  /** @type {(ask: Ask, clientId: string) => Promise<void>} */
  async #register(ask, clientId) {
    const email = `${randomBytes(8).toString("hex")}@example.com`;
    const headers = { "x-forwarded-for": `10.${[...randomBytes(3)].join(".")}` };
    const reply = await ask("/api/v1/auth/register", { headers, json: { clientId, email, password: PASSWORD } });
    if (reply.status === 201) this.registered.push(email);
    // An attempt that was not acknowledged may have made the account all the same.
    else this.#expect(reply.status === 409, "register", reply);
  }

  /** @type {(ask: Ask) => Promise<void>} */
  async #openPage(ask) {
    const reply = await ask(`/session/new?client_id=${this.work.clientId}`);
    this.#expect(reply.status === 200, "the sign-in page", reply);
  }

  async stop() {
    this.#isOver = true;
    await this.loops;
  }
}
