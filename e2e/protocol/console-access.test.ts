import { afterAll, expect, test } from "vitest";
import { words } from "../support/agent";
import { sharedLogi } from "../support/logi";

const logi = sharedLogi();
const { start } = logi;
const CREATE = "/developer/applications/new/submit";
const APPROVE = "/developer/applications/approve/submit";
const MODE = "/developer/mode/submit";

async function inConsole(role) {
  const agent = logi.agent();
  await agent.signIn(await logi.createUser(role), `${start}/developer`);
  return agent;
}

const [user, owner, rival, admin] = await Promise.all(["user", "developer", "developer", "admin"].map(inConsole));
const act = (agent, path, body, origin = start) =>
  agent.send(start + path, { ...body, headers: { origin, accept: "application/json" } });
const settings = { json: { name: "Owned app", redirect_uris: ["https://owned.example/cb"] } };
const app = (await act(owner, CREATE, settings)).body;
const appUrl = `${start}/developer/applications/${app.id}`;

test("a stranger is sent to sign in, whatever claims to have passed the proxy", async () => {
  for (const headers of [{}, { "x-middleware-subrequest": "proxy:proxy:proxy:proxy:proxy" }, { rsc: "1" }]) {
    for (const url of [`${start}/developer`, appUrl, `${start}/developer/applications/new`]) {
      let reply = await logi.agent().send(url, { headers });
      // Next first redirects a router request to a URL of its own.
      if (reply.location?.searchParams.has("_rsc")) reply = await logi.agent().send(reply.location.href, { headers });
      expect(reply.text).toContain("/console/login");
      expect(reply.text).not.toContain(app.clientId);
    }
  }
});

test("each action refuses a stranger when it is called with no proxy in front", async () => {
  Object.assign(process.env, { PORT: logi.port, LOGI_DATA_DIR: logi.dataDir, LOGI_LOG_LEVEL: "error" });
  const actions = Object.values(await import("../../lib/web/console-actions"));
  const headers = { host: new URL(start).host, origin: start, cookie: "session_id=forged" };
  const replies = await Promise.all(actions.map((action) => action(new Request(start, { method: "POST", headers }))));
  expect(replies.map(({ status }) => status)).toEqual([401, 401, 401]);
});

afterAll(() => globalThis.logiRegistry?.get("pool")?.end());

test("an app is seen by its owner and by admins, and its secret by nobody", async () => {
  for (const agent of [owner, admin]) {
    const page = await agent.open(appUrl);
    expect(words(page)).toContain(app.clientId);
    expect(page.text).not.toContain(app.clientSecret);
  }
  expect((await rival.open(appUrl)).status).toBe(404);
  for (const agent of [rival, user]) {
    for (const url of [appUrl, `${start}/developer`]) expect((await agent.open(url)).text).not.toContain(app.clientId);
  }
});

test("only an admin approves", async () => {
  const approval = { form: { id: app.id } };
  expect((await act(owner, APPROVE, approval)).body.error_description).toBe("admin role is required");
  expect(words(await owner.open(appUrl))).toContain("Pending");
  await act(admin, APPROVE, approval);
  expect(words(await owner.open(appUrl))).toContain("Approved");
});

test("actions refuse another origin", async () => {
  for (const path of [CREATE, APPROVE, MODE]) {
    expect((await act(admin, path, settings, logi.api)).body.error_description).toContain("not sent from this site");
  }
});

test("a user creates apps only after turning on developer mode", async () => {
  const newcomer = await inConsole("user");
  expect((await act(newcomer, CREATE, settings)).body.error_description).toBe("developer role is required");
  await newcomer.submit(
    await newcomer.open(`${start}/developer`).then((page) => ({ ...page, text: page.text.split("<main")[1] })),
  );
  expect((await act(newcomer, CREATE, settings)).status).toBe(201);
});
