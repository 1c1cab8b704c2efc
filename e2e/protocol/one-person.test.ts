import fc from "fast-check";
import { decodeJwt } from "jose";
import pg from "pg";
import { afterAll, expect, test } from "vitest";
import { createPostgresStore, createReconciler, createResolver, verifyWebhook } from "../../lib/rp";
import { Device } from "../support/device";
import { startLogi } from "../support/logi";
import { guestApp, merge } from "../support/merging";
import { startReceiver } from "../support/receiver";
import { someone, startStandIns } from "../support/stand-ins";

// Random lives of a few accounts. Who is one person is taken only from what the API answered, never from logi's tables.

const { google, env, stop } = await startStandIns();
const logi = await startLogi({ env });
const pool = new pg.Pool({ connectionString: logi.databaseUrl() });
const receivers = [];
afterAll(async () => {
  await pool.end();
  await Promise.all([logi.remove(), stop(), ...receivers.map((receiver) => receiver.stop())]);
});

/** An app that keeps three sets of links, each fed by one tier alone. */
async function relyingParty(name, fields) {
  const receiver = await startReceiver();
  receivers.push(receiver);
  const app = await guestApp(logi, { webhook_url: receiver.url, ...fields });
  const client = { issuer: logi.api, clientId: app.client_id, clientSecret: app.client_secret };
  const tiers = {};
  for (const tier of ["webhook", "polling", "sign_in"]) {
    const store = createPostgresStore(pool, { schema: `${name}_${tier}` });
    await store.migrate();
    tiers[tier] = createResolver({ ...client, store });
    if (tier === "polling") app.reconciler = createReconciler({ ...client, store });
  }
  receiver.answer = (request) => tiers.webhook.applyEvent(verifyWebhook(request, app.webhook_secret)).then(() => 204);
  return Object.assign(app, { tiers });
}

const APPS = [
  await relyingParty("plain"),
  await relyingParty("other"),
  await relyingParty("canonical", { enforce_canonical_resolution: true }),
];
const seen = { merges: 0, refusedChains: 0, keptSubs: 0, deletions: 0, guestSignIns: 0 };

class World {
  accounts = [];
  /** Every set of tokens that an app was given, with the account that signed in. */
  visits = [];

  pick = (index) => {
    const living = this.accounts.filter((account) => !account.into && !account.isDeleted);
    return living[index % living.length];
  };

  async signUp() {
    const device = await Device.start(logi);
    this.accounts.push({ id: device.id, device, key: device.key, secret: device.secret, api: device.api });
  }

  async promote(account) {
    const identity = account.identity ?? someone();
    if ((await account.device.present(google, identity)).status === 201) account.identity = identity;
  }

  async visit(account, app) {
    const tokens = await account.device.tokens(app);
    if (tokens) this.visits.push({ account, app, tokens, sub: decodeJwt(tokens.id_token).sub });
    return tokens;
  }

  async merge(survivor, absorbed) {
    const { status, body } = await merge(survivor, absorbed);
    expect(status).toBeLessThan(500);
    if (body.error === "merge_chain_refused") seen.refusedChains++;
    if (status !== 200) return;
    absorbed.into = survivor;
    survivor.identity ??= absorbed.identity;
    seen.merges++;
  }

  async refresh(account) {
    for (const visit of this.visits.filter((each) => each.account === account)) {
      const { status, body } = await visit.app.refresh(visit.tokens.refresh_token);
      expect(status).toBeLessThan(500);
      if (status === 200) visit.tokens = body;
    }
  }

  async delete(account) {
    const { status } = await account.api("DELETE /me");
    expect(status).toBeLessThan(500);
    account.isDeleted = status === 200;
    seen.deletions += Number(account.isDeleted);
  }

  async signInAs(owner, app) {
    await this.promote(owner);
    await this.signUp();
    const guest = this.accounts.at(-1);
    await this.visit(guest, app);
    const reply = await guest.device.present(google, owner.identity);
    expect(guest.device.id, reply.text).toBe(owner.id);
    guest.into = owner;
    seen.guestSignIns++;
  }
}

const STEPS = {
  "sign up": (world) => world.signUp(),
  promote: (world, a) => world.promote(a),
  visit: (world, a, _b, _c, app) => world.visit(a, app),
  merge: (world, a, b) => world.merge(a, b),
  "guest signs in": (world, a, _b, _c, app) => world.signInAs(a, app),
  delete: (world, a) => world.delete(a),
  "opposite merges": (world, a, b) => Promise.all([world.merge(a, b), world.merge(b, a)]),
  "two links of a chain": (world, a, b, c) => Promise.all([world.merge(a, b), world.merge(b, c)]),
  "two survivors": (world, a, b, c) => Promise.all([world.merge(a, c), world.merge(b, c)]),
  "merge and refresh": (world, a, b) => Promise.all([world.merge(a, b), world.refresh(b).then(() => world.refresh(b))]),
  "merge and visit": (world, a, b, _c, app) =>
    Promise.all([world.merge(a, b), world.visit(b, app), world.visit(a, app)]),
  "merge and delete": (world, a, b) => Promise.all([world.merge(a, b), world.delete(b)]),
};

async function checkAbsorbed({ visits }, account) {
  expect([account.into.into, Boolean(account.isDeleted)], "a chain, or merged and deleted").toEqual([undefined, false]);
  expect((await logi.manage("GET /me", undefined, account.key)).status).toBe(401);
  expect((await account.device.launch(account.secret)).status).toBe(401);
  for (const { app, tokens } of visits.filter((visit) => visit.account === account)) {
    expect((await logi.userinfo(tokens.access_token)).status).toBe(401);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  }
}

async function checkPerson(world, person, app) {
  const isTheirs = (account) => (account.into ?? account) === person;
  const known = world.visits.filter((visit) => visit.app === app && isTheirs(visit.account)).map(({ sub }) => sub);
  if (known.length === 0) return;
  const { userinfo } = await app.tiers.sign_in.syncAtSignIn((await person.device.tokens(app)).access_token);
  expect(userinfo.canonical_sub).toBe(person.id);
  expect(app.enforce_canonical_resolution ? [person.id] : known, "the app has lost a person").toContain(userinfo.sub);
  seen.keptSubs += Number(userinfo.sub !== person.id);

  const theirs = world.accounts.filter(isTheirs).map(({ id }) => id);
  for (const [tier, resolver] of Object.entries(app.tiers)) {
    for (const sub of known) {
      const { canonicalSub, subs } = await resolver.resolve(sub);
      expect([canonicalSub, subs], tier).toEqual([person.id, expect.arrayContaining([userinfo.sub, ...known])]);
      expect(theirs, tier).toEqual(expect.arrayContaining(subs));
    }
  }
}

const index = fc.nat(20);
const stepName = fc.constantFrom(
  ...Object.keys(STEPS),
  ...Array(4).fill("visit"),
  ...Array(3).fill("sign up"),
  "promote",
  "guest signs in",
);
const lives = fc.array(fc.tuple(stepName, index, index, index, fc.nat(APPS.length - 1)), {
  minLength: 15,
  maxLength: 25,
});

test(
  "whatever people do, there is no chain, no live credential of an absorbed account, and no lost person",
  { timeout: 300_000 },
  async () => {
    await fc.assert(
      fc.asyncProperty(lives, async (steps) => {
        const world = new World();
        for (let count = 0; count < 6; count++) await world.signUp();
        await Promise.all(world.accounts.map((account, at) => world.visit(account, APPS[at % APPS.length])));
        await Promise.all(world.accounts.slice(0, 2).map((account) => world.promote(account)));
        for (const [name, a, b, c, app] of steps) {
          if (!world.pick(0)) await world.signUp();
          await STEPS[name](world, ...[a, b, c].map(world.pick), APPS[app]);
        }

        await expect
          .poll(
            async () =>
              (
                await pool.query("SELECT FROM outbox_events WHERE state <> 'delivered' AND app_id = ANY($1)", [
                  APPS.map(({ id }) => id),
                ])
              ).rowCount,
          )
          .toBe(0);
        for (const app of APPS) await app.reconciler.run();
        const links = await pool.query(
          "SELECT primary_user_id AS kept, linked_user_id AS id FROM identity_links WHERE linked_user_id = ANY($1)",
          [world.accounts.map(({ id }) => id)],
        );
        const absorbed = world.accounts.filter(({ into }) => into);
        expect(new Set(links.rows)).toEqual(new Set(absorbed.map(({ id, into }) => ({ kept: into.id, id }))));
        for (const account of absorbed) await checkAbsorbed(world, account);
        for (const person of world.accounts.filter(({ into, isDeleted }) => !into && !isDeleted))
          for (const app of APPS) await checkPerson(world, person, app);
      }),
      { seed: 6749, numRuns: 15, endOnFailure: true },
    );
    expect(
      Object.keys(seen).filter((kind) => seen[kind] === 0),
      "never happened",
    ).toEqual([]);
    expect(logi.output()).not.toMatch(/"level":(50|"error")/);
  },
);
