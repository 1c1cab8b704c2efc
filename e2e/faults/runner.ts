// Repeats each flow through the faults of bench/faults.js. A step may have been spent though its reply was lost, so a flow
// that a fault interrupts begins again, as a well-made caller's does. A flow that fails in any other way is a wrong answer.

import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startDns } from "../support/dns";
import { until } from "../support/http";
import { Logi } from "../support/logi";
import { startDocumentHost } from "../support/mcp";
import { newFolder } from "../support/process";
import { FLOWS } from "./flows";
import { startRelay } from "./relay";

const PAUSE_MS = 300;
const RETURN_SECONDS = 60;

/** `through` is the port that its requests go to. */
function clientOf({ port, adminKey }, through, cwd) {
  return Object.assign(new Logi({ port, cwd, settings: {}, adminKey }), { port: through, now: Date.now });
}

export async function prepareFlows() {
  const folder = newFolder();
  process.env.TEST_DNS_ZONE = folder;
  const dns = await startDns(folder);
  const documents = await startDocumentHost();
  const invited = [];
  const stops = [];
  const running = [];
  let tally = { unavailable: 0, answered: () => undefined, wrong: [] };
  let interrupted = 0;
  let isOver = false;
  let stopping;

  async function runOnce(flow) {
    const began = Date.now();
    flow.relay.wasInterrupted = false;
    try {
      const promise = await flow.run();
      if (!promise) return;
      flow.promises.push(promise);
      flow.lastBegan = began;
    } catch (failure) {
      if (flow.relay.wasInterrupted) interrupted++;
      else tally.wrong.push(`${flow.name}: ${String(failure).slice(0, 300)}`);
    }
  }

  /** No fault is at work now, so nothing excuses a failure. */
  async function auditOne(flow) {
    const promises = flow.promises.splice(0);
    for (const holds of promises) {
      await holds().catch((failure) => tally.wrong.push(`${flow.name}, afterwards: ${String(failure).slice(0, 300)}`));
    }
    return promises.length;
  }

  function inTurn(flow, work) {
    flow.turn = flow.turn.then(() => work(flow));
    return flow.turn;
  }

  async function repeat(flow) {
    while (!isOver) await inTurn(flow, runOnce).then(() => sleep(PAUSE_MS));
  }

  async function stop() {
    isOver = true;
    await Promise.all(running.map(({ loop }) => loop));
    for (const end of [...stops, dns.stop, documents.stop]) end();
    rmSync(folder, { recursive: true, force: true });
  }

  return {
    env: { LOGI_DNS_SERVERS: dns.address, ...documents.env },
    invited,

    async start(server) {
      for (const [name, setUp] of Object.entries(FLOWS)) {
        const relay = await startRelay(server.port, () => tally);
        stops.push(relay.stop);
        const world = { mailed: server.mailed, invited, documents, onStop: (end) => stops.push(end) };
        const run = await setUp(clientOf(server, relay.port, folder), world);
        running.push({ name, run, relay, promises: [], lastBegan: 0, turn: Promise.resolve() });
      }
      for (const flow of running) flow.loop = repeat(flow);
    },

    countIn(next) {
      tally = next;
    },

    /** Every flow must work again, and what each finished one was promised must still hold. */
    async audit() {
      const now = Date.now();
      const missing = () => running.filter(({ lastBegan }) => lastBegan < now).map(({ name }) => name);
      await until(() => missing().length === 0, "the flows", RETURN_SECONDS).catch(() =>
        tally.wrong.push(`these have not returned: ${missing().join(", ")}`),
      );
      const finished = await Promise.all(running.map((flow) => inTurn(flow, auditOne)));
      const counts = { finished: finished.reduce((sum, count) => sum + count), interrupted };
      interrupted = 0;
      return counts;
    },

    stop: () => (stopping ??= stop()),
  };
}
