// APIs, agents, federation, organizations and the server's settings on two nodes. nginx gives each request to the node that
// did not have the last one, so no step of a flow meets what the step before left in memory.

import { decodeJwt } from "jose";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { words } from "../support/agent";
import { Api, exchange, machineToken, newKey, newMachine } from "../support/apis";
import { answerOf, App } from "../support/app";
import { encode } from "../support/http";
import { PNG } from "../support/images";
import { PASSWORD } from "../support/logi";
import { newAgent, openApi, registerAgent, startDocumentHost, wanting } from "../support/mcp";
import { dataOf, merge } from "../support/merging";
import { newCustomer } from "../support/organization-providers";
import { newOrganization, WITH_ROLES } from "../support/organizations";
import { idClaims, invite, newGroup } from "../support/people";
import { newSamlProvider, playSaml, startOidc } from "../support/played-providers";
import { certificatesOf, PERSISTENT, postOf, SamlApp } from "../support/saml-app";
import { provisionerOf, USER } from "../support/scim";
import { START } from "../support/server";
import { someone } from "../support/stand-ins";
import { onBoth, race, statuses, useTwoNodes } from "../support/two-nodes";

/** Only a logi in local mode may call a provider on loopback. */
const ISSUER = "https://localhost";
const oidc = await startOidc(Date.now);
afterAll(() => oidc.stop());
const documents = await startDocumentHost();
afterAll(() => documents.stop());
let logi;
// Node reads the certificates that it trusts as it starts, so each node is a process of its own.
useTwoNodes({ withRedis: true, issuer: ISSUER, settings: documents.env, command: START }, (nodes) => (logi = nodes));

const errorsOf = (replies) => replies.map(({ body }) => body.error);
const twice = (value) => [value, value];

describe("programs", () => {
  test("a machine's token is good on both until it is revoked, and its secret until it is rotated", async () => {
    const api = await Api.create(logi);
    const machine = await api.give(await newMachine(logi), [], ["orders.read"]);
    const [first, second] = (await onBoth(() => machineToken(machine))).map(({ body }) => body.access_token);
    expect(await onBoth(() => api.isActive(first))).toEqual(twice(true));
    await machine.call("/oauth/revoke", { token: first });
    expect(await onBoth(() => api.isActive(first))).toEqual(twice(false));
    expect(await onBoth(() => api.isActive(second))).toEqual(twice(true));
    await logi.manage(`POST /applications/${machine.id}/rotate_secret`);
    expect(errorsOf(await onBoth(() => machineToken(machine)))).toEqual(twice("invalid_client"));
  });

  test("an exchanged token ends on both with the grant that it came from", async () => {
    const orders = await Api.create(logi);
    const billing = await Api.create(logi, { scopes: [{ name: "bills.read" }] });
    const app = await orders.give(await logi.app(), ["orders.read"]);
    await billing.give(orders, ["bills.read"]);
    const tokens = await app.tokens((await logi.person()).agent, orders.asked());
    const onward = await onBoth(() => exchange(orders, tokens.access_token));
    for (const { body } of onward) expect(await onBoth(() => billing.isActive(body.access_token))).toEqual(twice(true));

    await app.call("/oauth/revoke", { token: tokens.refresh_token });
    for (const { body } of onward) {
      expect(await onBoth(() => billing.isActive(body.access_token))).toEqual(twice(false));
    }
    expect(errorsOf(await onBoth(() => exchange(orders, tokens.access_token)))).toEqual(twice("invalid_request"));
  });

  test("a pushed request opens once", async () => {
    const { agent } = await logi.person();
    const app = await logi.app({ require_par: true });
    const request = app.request();
    const { request_uri } = (await app.call("/oauth/par", request.params)).body;
    const url = `${ISSUER}/oauth/authorize?${encode({ client_id: app.client_id, request_uri })}`;
    const pages = await race(4, () => agent.open(url));
    expect(statuses(pages)).toEqual([200, 400, 400, 400]);
    const consent = pages.find(({ status }) => status === 200);
    expect(await app.redeem(await agent.submit(consent, { decision: "allow" }), request)).toHaveProperty("id_token");
  });

  test("a token that is bound on one needs its key on both, and a proof at userinfo is spent once", async () => {
    const key = await newKey();
    const app = await logi.app({ client_type: "public" });
    const form = await app.code((await logi.person()).agent);
    const { body } = await app.token(form, { dpop: await key.proof("POST", `${ISSUER}/oauth/token`) });
    expect(statuses(await onBoth(() => logi.userinfo(body.access_token)))).toEqual(twice(401));
    expect(errorsOf(await onBoth(() => app.refresh(body.refresh_token)))).toEqual(twice("invalid_grant"));

    const dpop = await key.proof("GET", `${ISSUER}/oauth/userinfo`, { token: body.access_token });
    const headers = { authorization: `DPoP ${body.access_token}`, dpop };
    const replies = await race(4, () => logi.send("/oauth/userinfo", { headers }));
    expect(errorsOf(replies).sort()).toEqual([...Array(3).fill("invalid_dpop_proof"), undefined]);
  });

  test("an agent registers and connects, and a block, its deletion and the admin's switch hold on both", async () => {
    const api = await openApi(logi);
    const person = await logi.person();
    const [blocked, deleted] = await onBoth(() => newAgent(logi));
    const headers = { authorization: `Bearer ${deleted.registration_access_token}` };
    for (const [agent, end] of [
      [blocked, () => logi.manage(`POST /resources/${api.id}/clients/${blocked.client_id}/block`)],
      [deleted, () => logi.send(`/oauth/register/${deleted.client_id}`, { method: "DELETE", headers })],
    ]) {
      const { access_token } = await agent.tokens(person.agent, wanting(api));
      expect(await onBoth(() => api.isActive(access_token))).toEqual(twice(true));
      await end();
      expect(await onBoth(() => api.isActive(access_token))).toEqual(twice(false));
    }
    await logi.manage("PATCH /admin/agent_settings", { registration_enabled: false });
    expect(statuses(await onBoth(() => registerAgent(logi)))).toEqual(twice(403));
  });

  test("an agent that both meet at once by its document is one agent", async () => {
    const api = await openApi(logi);
    const people = await onBoth(() => logi.person());
    const { fields, url } = documents.publish();
    const agent = new App(logi, fields);
    const pages = await race(2, (index) => people[index].agent.send(agent.request(wanting(api)).url));
    expect(statuses(pages)).toEqual(twice(302));
    for (const person of people) {
      const { access_token } = await agent.tokens(person.agent, wanting(api));
      expect(await onBoth(() => api.isActive(access_token))).toEqual(twice(true));
    }
    expect((await logi.manage(`GET /resources/${api.id}/clients`)).body.clients).toMatchObject([{ client_id: url }]);
  });
});

describe("merges", () => {
  test("the absorbed account's tokens end on both, and its app keeps the sub that it knew", async () => {
    const app = await logi.app();
    const [survivor, absorbed] = await onBoth(() => logi.member());
    const before = await app.tokens(absorbed.agent);
    expect((await merge(survivor, absorbed)).status).toBe(200);
    expect(statuses(await onBoth(() => logi.userinfo(before.access_token)))).toEqual(twice(401));
    const { access_token } = await app.tokens(survivor.agent);
    const answers = await onBoth(async () => (await logi.userinfo(access_token)).body);
    expect(answers).toMatchObject(twice({ sub: absorbed.id, canonical_sub: survivor.id }));
  });

  test("of two accounts that absorb each other at once, one survives, and the app hears of it once", async () => {
    const app = await logi.app();
    const members = await onBoth(() => logi.member());
    const proofs = [];
    for (const member of members) {
      await app.tokens(member.agent);
      proofs.push((await member.api("POST /me/merge/session-token")).body.session_token);
    }
    const replies = await race(2, (index) =>
      members[index].api("POST /me/merge", { target_session_token: proofs[1 - index] }),
    );
    const [won, lost] = statuses(replies);
    expect(won).toBe(200);
    expect([401, 409, 422]).toContain(lost);
    await expect.poll(() => dataOf(app, "user.merged")).toHaveLength(1);
  });
});

describe("providers", () => {
  let saml;
  const start = (agent, id) => agent.open(`${ISSUER}/auth/${id}/web/start`);
  const copyOf = ({ jars }) => Object.assign(logi.agent(), { jars: structuredClone(jars) });
  const employee = () => someone("corp.example", { email_verified: true });

  /** How many copies of one browser are signed in, when all open its last step at once. */
  async function signedInBy(agent, url) {
    const copies = Array.from({ length: 4 }, () => copyOf(agent));
    await race(4, (index) => copies[index].open(url));
    return (await race(4, (index) => copies[index].isSignedIn())).filter(Boolean).length;
  }

  beforeAll(async () => {
    saml = playSaml(logi, "saml", await newSamlProvider("provider"));
    for (const provider of [
      { id: "oidc", ...oidc.settings, domains: ["corp.example"] },
      { id: "saml", ...saml.settings, domains: ["partner.example"] },
    ]) {
      const added = await logi.manage("POST /admin/providers", { ...provider, trust_email: true });
      expect(added.status, added.text).toBe(201);
    }
  });

  test("an OpenID provider's answer signs in once", async () => {
    const agent = logi.agent();
    const [callback] = await oidc.answerFor(agent, `${ISSUER}/auth/oidc/web/start`, { id_token: employee() });
    expect(await signedInBy(agent, callback)).toBe(1);
  });

  test("a SAML provider's answer signs in once, and its assertion's ID is spent on both", async () => {
    const said = someone("partner.example", { id: "_one-assertion" });
    const agent = logi.agent();
    expect(await signedInBy(agent, await saml.post(await start(agent, "saml"), said))).toBe(1);

    // One more request moves a try that has begun on the same node as the last.
    const nodes = new Set();
    while (nodes.size < 2) {
      const again = logi.agent();
      const asked = await start(again, "saml");
      await saml.answerAs(again, asked, said);
      expect(await again.isSignedIn()).toBe(false);
      if (nodes.has(asked.headers["x-node"])) await logi.send("/healthz");
      nodes.add(asked.headers["x-node"]);
    }
  });

  test("enforcing a provider, and turning it off, hold on both at once", async () => {
    const person = await logi.person({ email: employee().email });
    const app = await logi.app();
    const { access_token } = await app.tokens(person.agent);
    expect(statuses(await onBoth(() => logi.userinfo(access_token)))).toEqual(twice(200));
    expect((await logi.manage("PATCH /admin/providers/oidc", { enforce: true })).status).toBe(200);
    expect(await onBoth(() => person.agent.isSignedIn())).toEqual(twice(false));
    await expect.poll(async () => statuses(await onBoth(() => logi.userinfo(access_token)))).toEqual(twice(401));

    const isLedThere = async () => {
      const { location } = await logi.agent().send(`${ISSUER}/auth/oidc/web/start`);
      return location?.origin === oidc.issuer;
    };
    expect(await onBoth(isLedThere)).toEqual(twice(true));
    expect((await logi.manage("PATCH /admin/providers/oidc", { enforce: false, enabled: false })).status).toBe(200);
    expect(await onBoth(isLedThere)).toEqual(twice(false));
  });
});

describe("SAML apps", () => {
  const publishedByBoth = () => onBoth(() => certificatesOf(logi));

  test("both make one certificate, and a sign-in is answered once", async () => {
    const published = await race(4, () => certificatesOf(logi));
    expect([...new Set(published.flat())]).toHaveLength(1);

    const app = await SamlApp.create(logi);
    const person = await logi.member();
    expect((await app.signIn(person.agent)).nameID).toBe(person.id);
    let reply = await person.agent.send(app.url());
    while (!reply.location.pathname.startsWith("/saml/answer")) reply = await person.agent.send(reply.location.href);
    const pages = await race(4, () => person.agent.send(reply.location.href));
    const answers = pages.filter(({ text }) => text.includes('name="SAMLResponse"')).map(postOf);
    expect(answers.filter(({ status }) => status[0] === "Success")).toHaveLength(1);
  });

  test("a leaked certificate that is replaced on one signs nothing more on either", async () => {
    const app = await SamlApp.create(logi);
    const person = await logi.member();
    await app.signIn(person.agent);
    const [[leaked]] = await publishedByBoth();
    await logi.manage("POST /admin/saml_certificates/rotate", { overlap_seconds: 0 });
    const [[current], ofOther] = await publishedByBoth();
    expect([current === leaked, ofOther]).toEqual([false, [current]]);

    const service = await app.service({ idpCert: current, identifierFormat: PERSISTENT });
    const signers = new Set();
    while (signers.size < 2) {
      const page = await app.visit(person.agent);
      expect((await service.validatePostResponseAsync(postOf(page).form)).profile.nameID).toBe(person.id);
      if (signers.has(page.headers["x-node"])) await logi.send("/healthz");
      signers.add(page.headers["x-node"]);
    }
  });
});

describe("groups and invitations", () => {
  test("an invitation that is accepted in four browsers at once lets one in", async () => {
    const group = await newGroup(logi);
    const { link } = await invite(logi, { groups: [group.name] });
    const agents = Array.from({ length: 4 }, () => logi.agent());
    const pages = await race(4, (index) => agents[index].open(link));
    await race(4, (index) => agents[index].submit(pages[index], { password: `${PASSWORD} ${index}` }));
    expect((await race(4, (index) => agents[index].isSignedIn())).filter(Boolean)).toHaveLength(1);
    expect((await logi.manage(`GET ${group.path}/members`)).body.members).toHaveLength(1);
  });

  test("a withdrawn invitation opens on neither", async () => {
    const { id, link } = await invite(logi);
    const hasForm = async () => (await logi.agent().send(link)).text.includes('name="password"');
    expect(await onBoth(hasForm)).toEqual(twice(true));
    await logi.manage(`DELETE /admin/invitations/${id}`);
    expect(await onBoth(hasForm)).toEqual(twice(false));
  });

  test("leaving a group ends the tokens of its app on both", async () => {
    const person = await logi.member();
    const group = await newGroup(logi, { members: [person] });
    const app = await logi.app({ access_policy: "groups", access_groups: [group.name] });
    const { access_token } = await app.tokens(person.agent);
    expect(statuses(await onBoth(() => logi.userinfo(access_token)))).toEqual(twice(200));
    await group.remove(person);
    expect(statuses(await onBoth(() => logi.userinfo(access_token)))).toEqual(twice(401));
  });
});

describe("organizations", () => {
  test("a change of roles and a removal hold on both", async () => {
    const app = await logi.app(WITH_ROLES);
    const organization = await newOrganization(logi, app);
    const person = await organization.member("admin");
    const { access_token } = await organization.tokens(person);
    const rolesOnBoth = () => onBoth(async () => (await logi.userinfo(access_token)).body.roles);
    expect(await rolesOnBoth()).toEqual(twice(["admin"]));
    await organization.add(person);
    expect(await rolesOnBoth()).toEqual(twice(["member"]));
    await organization.call(`DELETE /members/${person.id}`);
    expect(statuses(await onBoth(() => logi.userinfo(access_token)))).toEqual(twice(401));
    const silently = () => person.agent.send(app.request({ organization: organization.id, prompt: "none" }).url);
    expect((await onBoth(silently)).map((reply) => answerOf(reply).error)).toEqual(twice("access_denied"));
  });

  test("a set-up link's holder is shut out of both when it is withdrawn", async () => {
    const organization = await newOrganization(logi, await logi.app());
    const link = (await organization.call("POST /setup_links", {})).body;
    const agent = logi.agent();
    await agent.submit(await agent.open(link.url));
    const read = () => organization.onPage({ agent }, "GET /domains");
    expect(statuses(await onBoth(read))).toEqual(twice(200));
    await organization.call(`DELETE /setup_links/${link.id}`);
    expect(statuses(await onBoth(read))).toEqual(twice(401));
  });

  test.each(["OpenID", "SAML"])("a provisioned person signs in by %s, until they are deactivated", async (kind) => {
    const samlProvider = await newSamlProvider("provider");
    const start = (_logi, { id }) => (kind === "SAML" ? playSaml(logi, id, samlProvider) : oidc);
    const customer = await newCustomer(logi, await logi.app(WITH_ROLES), { start });
    const scim = await provisionerOf(logi, customer);
    const employee = customer.employee();
    const user = await scim.user(employee.email);
    await customer.call(`PUT /groups/${(await scim.group(user)).id}/roles`, { roles: ["admin"] });

    const { tokens } = await customer.signIn(employee, { scope: "openid roles" });
    expect(decodeJwt(tokens.id_token)).toMatchObject({
      org_id: customer.id,
      idp: customer.id,
      roles: ["admin", "member"],
    });
    expect(statuses(await onBoth(() => logi.userinfo(tokens.access_token)))).toEqual(twice(200));
    await scim.setActive(user, false);
    expect(statuses(await onBoth(() => logi.userinfo(tokens.access_token)))).toEqual(twice(401));
  });

  test("SCIM makes a user once, keeps changes that cross, and refuses a revoked token on both", async () => {
    const organization = await newOrganization(logi, await logi.app());
    const scim = await provisionerOf(logi, organization);
    const user = { schemas: [USER], userName: someone("example.com").email };
    expect(statuses(await race(4, () => scim.call("POST /Users", user)))).toEqual([201, 409, 409, 409]);

    const group = await scim.group();
    const users = await race(4, () => scim.user());
    await race(4, (index) => scim.join(group, users[index]));
    expect((await scim.read(group)).members).toHaveLength(4);

    await organization.call(`DELETE /scim_tokens/${scim.id}`);
    expect(statuses(await onBoth(() => scim.call("GET /Users")))).toEqual(twice(401));
  });
});

// A node keeps the settings for a second, so these wait for the one that did not make the change.
describe("the server's settings", () => {
  const signUpPages = () => onBoth(() => logi.send("/signup"));

  test("a name, a logo and a rule that are set on one are shown by both", async () => {
    await signUpPages();
    const { url } = (await logi.manage("POST /logos", { data: PNG })).body;
    expect(statuses(await onBoth(() => logi.send(new URL(url).pathname)))).toEqual(twice(200));
    await logi.manage("PATCH /admin/settings", { name: "Acme ID", logo_url: url, password_min_length: 12 });
    await expect
      .poll(async () => (await signUpPages()).map(words))
      .toEqual(twice(expect.stringMatching(/At least 12 characters.*Acme ID/)));
  });

  test("changes of two settings that cross both stay", async () => {
    const changes = [{ support_url: "https://acme.example/help" }, { privacy_url: "https://acme.example/privacy" }];
    await race(2, (index) => logi.manage("PATCH /admin/settings", changes[index]));
    const read = async () => (await logi.manage("GET /admin/settings")).body;
    await expect.poll(() => onBoth(read)).toMatchObject(twice(Object.assign({}, ...changes)));
  });

  test("new terms are asked for by both, and accepted once for both", async () => {
    const person = await logi.member();
    const app = await logi.app();
    await app.tokens(person.agent);
    const silently = async () => answerOf(await person.agent.send(app.request({ prompt: "none" }).url)).error;
    await logi.manage("PATCH /admin/settings", { terms_url: "https://acme.example/terms", terms_version: "1" });
    await expect.poll(() => onBoth(silently)).toEqual(twice("interaction_required"));
    await person.agent.submit(await person.agent.open(app.request().url));
    expect(await onBoth(silently)).toEqual(twice(undefined));
    expect((await idClaims(app, person.agent)).sub).toBe(person.id);
  });
});
