import { afterAll, expect, test } from "vitest";
import { words } from "../support/agent";
import { shownJson } from "../support/guide-output";
import { guideReader } from "../support/guide-scripts";
import { freePort } from "../support/http";
import { PASSWORD, startLogi } from "../support/logi";
import { signUpByInvitation } from "../support/people";

// The guides about organizations, block by block. The later ones use the first one's app and customer.

const [logi, port] = await Promise.all([startLogi(), freePort()]);
afterAll(() => logi.remove());

const reader = await guideReader(logi, { replace: { 4000: port, "http://localhost:3000": logi.api } });
const [register, createCustomer, startApp, listMembers] = reader.openGuide("business-customers.md");
const registered = await reader.runScript(register, createCustomer, 'echo "$CRM_SECRET"');
const CRM_SECRET = registered.trim().split("\n").at(-1);
const runJson = async (...commands) => JSON.parse(await reader.runScript(...commands));

test("Serve business customers runs as written", async () => {
  await reader.startScript(startApp, { CRM_SECRET });
  const visit = (agent, url) => agent.send(url, { port });
  const begin = async (agent, query) => (await visit(agent, `http://localhost:${port}/login${query}`)).location.href;

  const email = "maria@acme.example";
  await signUpByInvitation(logi, { email, link: (await logi.mailbox.nth(email, 1)).link });
  const maria = logi.agent();
  const firstConsent = await maria.signIn({ email, password: PASSWORD }, await begin(maria, "?organization=acme"));
  const denied = await visit(maria, (await maria.submit(firstConsent, { decision: "deny" })).location.href);
  expect([denied.status, denied.text]).toEqual([403, "You are not signed in."]);

  const consent = await maria.open(await begin(maria, "?organization=acme"));
  const { body } = await visit(maria, (await maria.submit(consent, { decision: "allow" })).location.href);
  expect(body).toEqual(shownJson(reader, "business-customers.md")[0]);
  expect(words(await maria.open(body.manage_url))).toMatch(/Acme Inc.*Members/);
  expect(await reader.runScript(listMembers)).toMatch(/maria@acme\.example +owner/);

  const unnamed = await maria.open(await begin(maria, ""));
  expect((await visit(maria, unnamed.location.href)).body.org_id).toBe(body.org_id);

  const { agent: outsider } = await logi.person();
  expect(words(await outsider.open(await begin(outsider, "?organization=acme")))).toContain("not a member");
});

test("Let customers self-manage runs as written", async () => {
  const [createLink, readLog] = reader.openGuide("organization-page.md");
  const link = await runJson(createLink);
  expect(Math.round((Date.parse(link.expires_at) - logi.now()) / 86_400_000)).toBe(14);
  expect((await logi.mailbox.nth("it@acme.example", 1)).link).toBe(link.url);
  expect((await runJson(readLog)).audit_events).toContainEqual(expect.objectContaining({ event: "invitation.sent" }));
});

test("Provision with SCIM runs as written", async () => {
  const [createToken, addUser, deactivate] = reader.openGuide("scim.md");
  const created = await runJson(createToken);
  expect(created).toMatchObject(shownJson(reader, "scim.md")[0]);
  const withToken = `SCIM_TOKEN=${created.token}`;

  const { id } = await runJson(withToken, addUser);
  expect(await reader.runScript(listMembers)).toContain("mina@acme.example");
  expect((await runJson(withToken, `SCIM_USER=${id}`, deactivate)).active).toBe(false);
  expect(await reader.runScript(listMembers)).not.toContain("mina@acme.example");
});
