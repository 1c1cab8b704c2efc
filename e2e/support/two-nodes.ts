import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { Logi, sharedLogi, startLogi } from "./logi";
import { startSmtp } from "./mailbox";
import { PUBLIC_HOST, startNginx, startTlsClient } from "./nginx";
import { newFolder } from "./process";
import { startRedis } from "./redis";

export const ISSUER = `https://${PUBLIC_HOST}`;
/** The nodes' scheduler begins a minute this soon, so that no test waits for a whole one. */
const FIRST_MINUTE_AFTER_MS = 25_000;

export const race = (count, act) => Promise.all(Array.from({ length: count }, (_, index) => act(index)));
export const statuses = (replies) => replies.map(({ status }) => status).sort();

/** Something of one request, done on one node and then on the other. */
export async function onBoth(act) {
  return [await act(), await act()];
}

/** For the tests around it, starts two nodes together on an empty database, behind nginx. `onReady` gets them as one logi. */
export function useTwoNodes({ withRedis, issuer = ISSUER, settings, command }, onReady) {
  const stops = [];
  const kept = (service, stop = service.stop) => {
    stops.unshift(stop);
    return service;
  };
  let client;
  let addresses;

  beforeAll(async () => {
    const host = sharedLogi();
    const database = `logi_${randomBytes(4).toString("hex")}`;
    const cwd = newFolder();
    await host.sql(`CREATE DATABASE ${database}`);
    const mailFolder = join(cwd, "inbox");
    const smtp = await startSmtp(mailFolder);
    kept(smtp, smtp.close);
    const env = {
      DATABASE_URL: host.databaseUrl(database),
      LOGI_MASTER_KEY: randomBytes(32).toString("base64"),
      LOGI_API_URL: issuer,
      LOGI_START_URL: issuer,
      LOGI_TRUSTED_PROXIES: "127.0.0.1",
      SMTP_URL: smtp.url,
      SCHEDULER_BEHIND_MS: (Date.now() + FIRST_MINUTE_AFTER_MS) % 60_000,
      ...settings,
      ...(withRedis && { REDIS_URL: kept(await startRedis()).url }),
    };
    const nodes = await race(2, (index) =>
      startLogi({ env, command, cwd: index ? cwd : undefined }).then((node) => kept(node, node.remove)),
    );
    client = kept(await startTlsClient(kept(await startNginx(nodes.map(({ port }) => port)))));
    addresses = nodes.map(({ port }) => `127.0.0.1:${port}`);
    onReady(Object.assign(new Logi({ port: client.port, cwd, settings: env, mailFolder }), { now: Date.now }));
  });

  // After each request, or each race, the first node has answered as many as the second, or one more.
  afterEach(() => {
    let lead = 0;
    for (const turn of client.turns) {
      expect(addresses).toEqual(expect.arrayContaining(turn));
      for (const node of turn) lead += node === addresses[0] ? 1 : -1;
      expect([0, 1]).toContain(lead);
    }
  });

  afterAll(async () => {
    for (const stop of stops) await stop();
  });
}
