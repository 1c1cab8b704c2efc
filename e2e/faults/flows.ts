// The flows of the fault benchmark. Each is set up once, and gives a function that runs it. A run gives a check of what logi
// has promised by answering: what was spent stays spent, and what was made or ended stays so. That is called after the fault.

import assert from "node:assert/strict";
import { decodeJwt } from "jose";
import { simpleParser } from "mailparser";
import { Api, exchange, JWT_BEARER, machineToken, newKey, newMachine } from "../support/apis";
import { App } from "../support/app";
import { encode } from "../support/http";
import { newEmail, PASSWORD } from "../support/logi";
import { newAgent, openApi, wanting } from "../support/mcp";
import { merge } from "../support/merging";
import { newCustomer } from "../support/organization-providers";
import { newOrganization, WITH_ROLES } from "../support/organizations";
import { idClaims, newGroup, signUpByInvitation } from "../support/people";
import { newSamlProvider, playSaml, startOidc } from "../support/played-providers";
import { PERSISTENT, postOf, SamlApp } from "../support/saml-app";
import { provisionerOf } from "../support/scim";
import { someone } from "../support/stand-ins";

const samlProvider = await newSamlProvider("provider");

async function answered(status, call) {
  const reply = await call;
  assert.equal(reply.status, status, `${reply.url} answered ${reply.status}: ${reply.text.slice(0, 200)}`);
  return reply.body;
}

async function signedIn(logi) {
  const person = { email: newEmail(), password: PASSWORD };
  const { id } = await answered(201, logi.manage("POST /admin/users", person));
  const agent = logi.agent();
  await agent.signIn(person);
  return { id, agent };
}

async function machineFor(logi, fields) {
  const api = await Api.create(logi);
  return { api, machine: await api.give(await newMachine(logi, fields), [], ["orders.read"]) };
}

async function clientCredentials(logi) {
  const { api, machine } = await machineFor(logi);
  return async () => {
    const { access_token } = await answered(200, machineToken(machine));
    assert.equal(await api.isActive(access_token), true);
    await answered(200, machine.call("/oauth/revoke", { token: access_token }));
    return async () => assert.equal(await api.isActive(access_token), false);
  };
}

async function privateKeyJwt(logi) {
  const key = await newKey();
  const { machine } = await machineFor(logi, {
    token_endpoint_auth_method: "private_key_jwt",
    jwks: { keys: [key.jwk] },
  });
  return async () => {
    const claims = { iss: machine.client_id, sub: machine.client_id, aud: logi.api, exp: Date.now() / 1000 + 600 };
    const form = { client_assertion_type: JWT_BEARER, client_assertion: await key.sign(claims) };
    await answered(200, machineToken(machine, form));
    return async () =>
      assert.match((await answered(401, machineToken(machine, form))).error_description, /already used/);
  };
}

async function dpop(logi) {
  const key = await newKey();
  const { machine } = await machineFor(logi);
  return async () => {
    // It is dated ahead, within the window, so that it is still fresh when it is sent again.
    const iat = Math.floor(Date.now() / 1000) + 90;
    const proof = { dpop: await key.proof("POST", `${logi.api}/oauth/token`, { iat }) };
    const { access_token } = await answered(200, machineToken(machine, {}, proof));
    assert.equal(decodeJwt(access_token).cnf.jkt, key.jkt);
    return async () =>
      assert.match((await answered(400, machineToken(machine, {}, proof))).error_description, /used already/);
  };
}

async function tokenExchange(logi) {
  const orders = await Api.create(logi);
  const billing = await Api.create(logi, { scopes: [{ name: "bills.read" }] });
  const app = await orders.give(await logi.app(), ["orders.read"]);
  await billing.give(orders, ["bills.read"]);
  const { id, agent } = await signedIn(logi);
  return async () => {
    const tokens = await app.tokens(agent, orders.asked());
    const { access_token } = await answered(200, exchange(orders, tokens.access_token));
    return async () => assert.equal((await billing.introspect(access_token)).sub, id);
  };
}

async function pushedRequest(logi) {
  const app = await logi.app({ require_par: true, skip_consent: true });
  const { id, agent } = await signedIn(logi);
  return async () => {
    const request = app.request();
    const { request_uri } = await answered(201, app.call("/oauth/par", request.params));
    const url = `${logi.api}/oauth/authorize?${encode({ client_id: app.client_id, request_uri })}`;
    assert.equal(decodeJwt((await app.redeem(await agent.open(url), request)).id_token).sub, id);
    return () => answered(400, agent.send(url));
  };
}

async function agentRegistration(logi) {
  const api = await openApi(logi);
  const { agent: browser } = await signedIn(logi);
  return async () => {
    const agent = await newAgent(logi);
    const { access_token } = await agent.tokens(browser, wanting(api));
    return async () => assert.equal((await api.introspect(access_token)).client_id, agent.client_id);
  };
}

async function agentByDocument(logi, { documents }) {
  const api = await openApi(logi);
  const { agent: browser } = await signedIn(logi);
  return async () => {
    const { fields, url } = documents.publish();
    const { access_token } = await new App(logi, fields).tokens(browser, wanting(api));
    return async () => assert.equal((await api.introspect(access_token)).client_id, url);
  };
}

async function mergeOfTwo(logi) {
  const app = await logi.app({ skip_consent: true });
  const member = async () => {
    const { id, agent } = await signedIn(logi);
    await agent.open(`${logi.start}/account`);
    return { id, agent, api: (route, json) => agent.console(route, json) };
  };
  return async () => {
    const survivor = await member();
    const absorbed = await member();
    const before = await app.tokens(absorbed.agent);
    await answered(200, merge(survivor, absorbed));
    return async () => {
      await answered(400, app.refresh(before.refresh_token));
      const { sub, canonical_sub } = await idClaims(app, survivor.agent, "openid");
      assert.deepEqual([sub, canonical_sub], [absorbed.id, survivor.id]);
    };
  };
}

async function signingInBy(logi, id, idp) {
  const domain = `${id}.example`;
  await answered(
    201,
    logi.manage("POST /admin/providers", { id, ...idp.settings, trust_email: true, domains: [domain] }),
  );
  return async () => {
    const agent = logi.agent();
    const asked = await agent.open(`${logi.api}/auth/${id}/web/start`);
    assert.ok(asked.location, `not led to the provider: ${asked.url}`);
    const { url } = await idp.answerAs(agent, asked, someone(domain, { email_verified: true }));
    assert.equal(url, `${logi.api}/`);
    return async () => assert.equal(await agent.isSignedIn(), true);
  };
}

async function oidcProvider(logi, { onStop }) {
  const oidc = await startOidc(Date.now);
  onStop(() => oidc.stop());
  return signingInBy(logi, "oidc", oidc);
}

async function samlApp(logi) {
  const app = await SamlApp.create(logi);
  const service = await app.service({ identifierFormat: PERSISTENT });
  const { id, agent } = await signedIn(logi);
  return async () => {
    const page = await app.visit(agent, await service.getAuthorizeUrlAsync("", {}));
    assert.equal((await service.validatePostResponseAsync(postOf(page).form)).profile.nameID, id);
    return async () => assert.doesNotMatch((await agent.send(page.url)).text, /name="SAMLResponse"/);
  };
}

/** Mail is late after some faults, so a run sends one invitation and accepts any whose mail has come. Without one it is unfinished. */
async function invitation(logi, { mailed, invited }) {
  const group = await newGroup(logi);
  const app = await logi.app({ allowed_scopes: ["openid", "groups"], skip_consent: true });
  const open = new Set();
  return async () => {
    const address = newEmail();
    await answered(201, logi.manage("POST /admin/invitations", { email: address, groups: [group.name] }));
    invited.push(address);
    open.add(address);

    const email = [...open].find((each) => mailed.has(each));
    if (!email) return undefined;
    open.delete(email);
    const [link] = /http:\/\/\S+/.exec((await simpleParser(mailed.get(email))).text);
    const { agent } = await signUpByInvitation(logi, { email, link });
    return async () => assert.deepEqual((await idClaims(app, agent, "openid groups")).groups, [group.name]);
  };
}

async function organization(logi) {
  const app = await logi.app({ ...WITH_ROLES, skip_consent: true });
  const person = await signedIn(logi);
  await app.tokens(person.agent);
  return async () => {
    const made = await newOrganization(logi, app);
    await made.add(person, "admin");
    const { access_token } = await made.tokens(person);
    assert.deepEqual((await answered(200, logi.userinfo(access_token))).roles, ["admin"]);
    await answered(204, made.call(`DELETE /members/${person.id}`));
    return () => answered(401, logi.userinfo(access_token));
  };
}

async function provisionedSignIn(logi) {
  const start = (_logi, { id }) => playSaml(logi, id, samlProvider);
  const customer = await newCustomer(logi, await logi.app(WITH_ROLES), { start });
  const scim = await provisionerOf(logi, customer);
  const group = await scim.group();
  await answered(200, customer.call(`PUT /groups/${group.id}/roles`, { roles: ["admin"] }));
  return async () => {
    const employee = customer.employee();
    const user = await scim.user(employee.email);
    assert.ok((await scim.join(group, user)).status < 300);
    const { tokens, claims } = await customer.signIn(employee, { scope: "openid roles" });
    assert.deepEqual(claims.roles, ["admin", "member"]);
    await answered(200, scim.setActive(user, false));
    return async () => {
      await answered(401, logi.userinfo(tokens.access_token));
      assert.equal((await scim.read(user)).active, false);
    };
  };
}

/** Each run sets a higher number, and no lower one may come back. */
async function serverSettings(logi) {
  let last = 0;
  const stored = async () => (await answered(200, logi.manage("GET /admin/settings"))).support_url;
  return async () => {
    const number = ++last;
    await answered(200, logi.manage("PATCH /admin/settings", { support_url: `https://acme.example/${number}` }));
    return async () => assert.ok(Number((await stored()).split("/").at(-1)) >= number);
  };
}

export const FLOWS = {
  "client credentials": clientCredentials,
  private_key_jwt: privateKeyJwt,
  DPoP: dpop,
  "token exchange": tokenExchange,
  PAR: pushedRequest,
  "an agent's registration": agentRegistration,
  "an agent's metadata document": agentByDocument,
  "a merge": mergeOfTwo,
  "an OpenID provider": oidcProvider,
  "a SAML provider": (logi) => signingInBy(logi, "saml", playSaml(logi, "saml", samlProvider)),
  "a SAML app": samlApp,
  "an invitation": invitation,
  "an organization's member": organization,
  "SCIM and an organization's provider": provisionedSignIn,
  "the server's settings": serverSettings,
};
