import { createSign } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { makeCertificate } from "../../lib/platform/crypto/certificate";
import { formOf, words } from "../support/agent";
import { sharedLogi } from "../support/logi";
import { merge } from "../support/merging";
import { Passkey } from "../support/passkey";
import { newGroup } from "../support/people";
import { EMAIL, newService, PERSISTENT, postOf, SamlApp, TRANSIENT } from "../support/saml-app";

const logi = sharedLogi();
const [app, kim] = await Promise.all([SamlApp.create(logi), logi.member()]);
const SSO = `${logi.api}/saml/sso`;
const FROM_THE_SERVICE = { origin: "https://wiki.example", cookie: undefined };

const policy = (format) => ({ inner: `<NameIDPolicy Format="${format}"/>` });
const base64 = (bytes) => Buffer.from(bytes).toString("base64");

async function entryOf({ headers }) {
  return (await logi.manage(`GET /requests/${headers["x-logi-request-id"]}`)).body;
}

async function lastFailureOf({ id }) {
  return (await logi.manage(`GET /applications/${id}/requests`)).body.requests.find(({ error }) => error);
}

function expectPage(reply, text) {
  expect([reply.status, reply.text.includes("SAMLResponse")]).toEqual([400, false]);
  expect(words(reply)).toContain(text);
}

describe("the assertion", () => {
  test("stock node-saml, on its default settings, signs in someone who starts signed out", async () => {
    const person = await logi.member();
    const service = await app.service();
    const agent = logi.agent();
    const consent = await agent.signIn(person, await service.getAuthorizeUrlAsync("/page", {}));
    expect(words(consent)).toMatch(/Allow Acme Wiki.*wiki\.example/);
    const { action, form } = postOf(await agent.submit(consent, { decision: "allow" }));
    expect([action, form.RelayState]).toEqual([app.saml.acs_urls[0], "/page"]);
    expect((await service.validatePostResponseAsync(form)).profile).toMatchObject({
      issuer: `${logi.api}/saml/metadata`,
      nameID: person.email,
      nameIDFormat: EMAIL,
      attributes: { sub: person.id, email: person.email, name: person.name },
    });
  });

  test("it is for one service, one URL and one request, and a change to it breaks the signature", async () => {
    const service = await app.service({ validateInResponseTo: "always" });
    const { form, xml } = postOf(await app.visit(kim.agent, await service.getAuthorizeUrlAsync("", {})));
    expect(xml).toContain(`Recipient="${app.saml.acs_urls[0]}"`);
    const other = await app.service({ issuer: "https://other.example" });
    await expect(other.validatePostResponseAsync(form)).rejects.toThrow(/audience mismatch/);
    const changed = { SAMLResponse: base64(xml.replace(kim.email, "boss@example.com")) };
    await expect((await app.service()).validatePostResponseAsync(changed)).rejects.toThrow(/signature/);
    expect((await service.validatePostResponseAsync(form)).profile.nameID).toBe(kim.email);
  });

  test("the persistent NameID is the app's sub, and outlives a merge", async () => {
    const [survivor, absorbed] = await Promise.all([logi.member(), logi.member()]);
    expect(await app.signIn(absorbed.agent)).toMatchObject({ nameID: absorbed.id, nameIDFormat: PERSISTENT });
    expect((await merge(survivor, absorbed)).status).toBe(200);
    expect(await app.signIn(survivor.agent)).toMatchObject({ nameID: absorbed.id, email: survivor.email });
    const [merged] = (await app.api("GET /events?event_type=user.merged")).body.events;
    expect(JSON.stringify(merged.data)).toContain(absorbed.id);
  });

  test("the request chooses the NameID, unless the app has", async () => {
    expect((await app.signIn(kim.agent, { identifierFormat: null })).nameID).toBe(kim.id);
    const transient = () => app.signIn(kim.agent, { identifierFormat: TRANSIENT });
    expect((await transient()).nameID).not.toBe((await transient()).nameID);
    const refused = postOf(await app.visit(kim.agent, app.url(app.xml({}, policy("urn:x:kerberos")))));
    expect(refused.status).toEqual(["Requester", "InvalidNameIDPolicy"]);
    expect((await lastFailureOf(app)).diagnosis.summary).toContain("urn:x:kerberos");

    const fixed = await SamlApp.create(logi, { saml: { name_id_format: "persistent" } });
    expect(await fixed.signIn(kim.agent, {})).toMatchObject({ nameID: kim.id, nameIDFormat: PERSISTENT });
    await fixed.edit({ saml: { name_id_format: "email" } });
    expect(await fixed.signIn(kim.agent)).toMatchObject({ nameID: kim.email, nameIDFormat: EMAIL });
  });

  test("an address goes out only if it is verified, and the app has the scope", async () => {
    const person = await logi.member();
    await logi.sql("UPDATE emails SET verified_at = NULL WHERE user_id = $1", person.id);
    expect((await app.signIn(person.agent)).attributes).not.toHaveProperty("email");
    const barred = await app.visit(person.agent, app.url(app.xml({}, policy(EMAIL))));
    expect(words(barred)).toMatch(/Verify your email/i);
    expect((await lastFailureOf(app)).diagnosis.summary).toContain("The NameID was to be the email address");

    const narrow = await SamlApp.create(logi, { allowed_scopes: ["openid"] });
    const { status } = postOf(await narrow.visit(kim.agent, narrow.url(narrow.xml({}, policy(EMAIL)))));
    expect(status).toEqual(["Requester", "InvalidNameIDPolicy"]);
    expect((await lastFailureOf(narrow)).diagnosis.summary).toContain("lacks the scope email");
  });

  test("attributes are mapped, keep a person's text, and hold only what was allowed", async () => {
    const person = await logi.member({ name: `김 <b>&"O'Neil"]]>` });
    const groups = await Promise.all([1, 2].map(() => newGroup(logi, { members: [person] })));
    const mapped = await SamlApp.create(logi, {
      allowed_scopes: ["profile", "email", "groups", "roles", "phone"],
      saml: { attributes: { "urn:oid:2.5.4.3": "name", memberOf: "groups", Role: "roles", mail: "email" } },
    });
    const consent = await person.agent.open(mapped.url());
    expect(formOf(consent).fields.scope.toSorted()).toEqual(["email", "groups", "profile", "roles"]);
    await mapped.signIn(person.agent);
    await logi.manage(`PUT /applications/${mapped.id}/users/${person.id}/roles`, { roles: ["admin"] });
    expect((await mapped.signIn(person.agent)).attributes).toEqual({
      "urn:oid:2.5.4.3": person.name,
      memberOf: groups.map(({ name }) => name).sort(),
      Role: "admin",
      mail: person.email,
    });

    const unticked = await kim.agent.submit(await kim.agent.open(mapped.url()), { decision: "allow", scope: "email" });
    const { profile } = await (await mapped.service()).validatePostResponseAsync(postOf(unticked).form);
    expect(profile.attributes).toEqual({ mail: kim.email });
  });

  test("the page that posts it opens once, in the browser that signed in", async () => {
    await app.signIn(kim.agent);
    const { href } = (await kim.agent.send(app.url())).location;
    expectPage(await logi.agent().send(href), "Acme Wiki");
    expect(postOf(await kim.agent.send(href)).status).toEqual(["Success"]);
    expectPage(await kim.agent.send(href), "Acme Wiki");
  });
});

describe("the request", () => {
  test.each([
    ["plain", (xml) => base64(xml).replace(/.{76}/g, "$&\r\n")],
    ["deflated", (xml) => base64(deflateRawSync(xml))],
  ])("a POST from another site, which brings no cookie, finds the session: %s", async (_, encoded) => {
    const RelayState = ` a+b&c=%20"<é>'김 ${"x".repeat(2000)} `;
    const options = { form: { SAMLRequest: encoded(app.xml({ ID: "_one" })), RelayState }, headers: FROM_THE_SERVICE };
    const { form, xml, status } = postOf(await app.visit(kim.agent, SSO, options));
    expect([status, form.RelayState]).toEqual([["Success"], RelayState]);
    expect(xml.match(/InResponseTo="_one"/g)).toHaveLength(2);
  });

  test("ForceAuthn asks someone who is signed in to sign in again", async () => {
    const person = await logi.member();
    await app.signIn(person.agent);
    const page = await person.agent.open(app.url(app.xml({ ForceAuthn: "1" })));
    expect(page.url).toContain("/session/new");
    expect(postOf(await person.agent.submit(page, person)).status).toEqual(["Success"]);
  });

  test("IsPassive shows no page: it gets a signed NoPassive, or the assertion", async () => {
    const person = await logi.member();
    const service = await app.service({ passive: true });
    const passively = async (agent) => postOf(await agent.open(await service.getAuthorizeUrlAsync("back", {})));
    for (const agent of [logi.agent(), person.agent]) {
      const { form, status } = await passively(agent);
      expect([status, form.RelayState]).toEqual([["Responder", "NoPassive"], "back"]);
      expect((await service.validatePostResponseAsync(form)).profile).toBeNull();
    }
    await app.signIn(person.agent);
    expect((await passively(person.agent)).status).toEqual(["Success"]);
    const both = await person.agent.open(app.url(app.xml({ IsPassive: "true", ForceAuthn: "true" })));
    expect(postOf(both).status).toEqual(["Responder", "NoPassive"]);
  });

  test("the ACS is chosen by URL or by index, and is the first by default", async () => {
    const urls = [newService().acs_urls[0], "http://localhost:4000/acs"];
    const two = await SamlApp.create(logi, { saml: { acs_urls: urls } });
    const visit = (attributes) => two.visit(kim.agent, two.url(two.xml(attributes)));
    expect(postOf(await visit({})).action).toBe(urls[0]);
    expect(postOf(await visit({ AssertionConsumerServiceURL: urls[1] })).action).toBe(urls[1]);
    expect(postOf(await visit({ AssertionConsumerServiceIndex: 1 })).action).toBe(urls[1]);
    expectPage(await visit({ AssertionConsumerServiceIndex: 2 }), "unknown AssertionConsumerServiceIndex");
    expectPage(await visit({ AssertionConsumerServiceURL: "http://localhost:4001/acs" }), "mismatch");
    await two.edit({ saml: { acs_indexes: { 7: urls[1] } } });
    expect(postOf(await visit({ AssertionConsumerServiceIndex: 7 })).action).toBe(urls[1]);
  });

  test("an ACS URL that is taken away while a request waits gets nothing", async () => {
    const changing = await SamlApp.create(logi);
    const consent = await kim.agent.open(changing.url());
    await changing.edit({ saml: { acs_urls: newService().acs_urls } });
    expectPage(await kim.agent.submit(consent, { decision: "allow" }), "AssertionConsumerServiceURL mismatch");
  });

  test("the log names the nearest ACS URL, and the entity ID that was meant", async () => {
    const [acs] = app.saml.acs_urls;
    const slash = await kim.agent.open(app.url(app.xml({ AssertionConsumerServiceURL: `${acs}/` })));
    expectPage(slash, `${acs}/`);
    expect((await entryOf(slash)).diagnosis).toMatchObject({
      summary: expect.stringContaining("a trailing slash"),
      difference: { prefix: acs, received: "/", expected: "" },
      fix: null,
    });
    for (const [issuer, attributes] of [
      [app.saml.entity_id.toUpperCase(), {}],
      ["wiki", { AssertionConsumerServiceURL: acs }],
    ]) {
      const reply = await kim.agent.open(app.url(app.xml(attributes, { issuer })));
      expectPage(reply, "unknown entity ID");
      expect(await entryOf(reply)).toMatchObject({
        application_id: app.id,
        details: { entity_id: issuer },
        diagnosis: { summary: expect.stringContaining("not the app's entity ID") },
      });
    }
  });

  test.each([
    ["SAMLRequest is required", () => SSO],
    ["is not base64", () => `${SSO}?SAMLRequest=<a/>`],
    ["percent-encoded twice", () => `${SSO}?SAMLRequest=YQ%253D%253D`],
    ["neither XML nor deflated", () => `${SSO}?SAMLRequest=${base64("plain words")}`],
    ["inflates to more than 64 KB", () => app.url(app.xml({}, { inner: " ".repeat(5_000_000) }))],
    ["has a DOCTYPE", () => app.url(`<!DOCTYPE a [<!ENTITY b "c">]>${app.xml()}`)],
    ["not well-formed", () => app.url(app.xml().slice(0, -5))],
    ["not an AuthnRequest of SAML 2.0", () => app.url(app.xml({ Version: "1.1" }))],
    ["single logout", () => app.url(app.xml().replaceAll("AuthnRequest", "LogoutRequest"))],
    ["has no ID", () => app.url(app.xml({ ID: "" }))],
    ["control characters", () => app.url(app.xml({ ID: "a&#0;b" }))],
    ["unknown entity ID", () => app.url(app.xml({}, { issuer: "nobody" }))],
    ["Destination mismatch", () => app.url(app.xml({ Destination: "https://other.example/sso" }))],
    ["RelayState is longer", () => app.url(app.xml(), { RelayState: "x".repeat(4097) })],
  ])("a page says: %s", async (text, url) => {
    expectPage(await kim.agent.open(url()), text);
  });

  test("a response by another binding is refused to the service", async () => {
    const url = app.url(app.xml({ ProtocolBinding: "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact" }));
    expect(postOf(await kim.agent.open(url)).status).toEqual(["Requester", "UnsupportedBinding"]);
  });
});

describe("signed requests", async () => {
  const [own, strange] = await Promise.all([1, 2].map(() => makeCertificate("service", 1)));
  const strict = await SamlApp.create(logi, {
    saml: { certificates: [own.certificate.pem], require_signed_requests: true },
  });
  const signing = ({ privateKey }, more) => strict.service({ privateKey, signatureAlgorithm: "sha256", ...more });
  const INVALID = "signature is not valid";

  test("in the query", async () => {
    const url = await (await signing(own)).getAuthorizeUrlAsync("here", {});
    expect(postOf(await strict.visit(kim.agent, url)).status).toEqual(["Success"]);
    expectPage(await kim.agent.open(url.replace("RelayState=here", "RelayState=there")), INVALID);
    const forged = await kim.agent.open(await (await signing(strange)).getAuthorizeUrlAsync("", {}));
    expect((await entryOf(forged)).diagnosis.summary).toContain("the signature did not pass");
    expectPage(await kim.agent.open(strict.url()), "the request is not signed");
  });

  test("the query is checked as it was encoded", async () => {
    const lower = (text) => text.replace(/%\w\w/g, (escape) => escape.toLowerCase());
    const SigAlg = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
    const query = lower(strict.url(strict.xml({ Destination: SSO }), { RelayState: "/a b~", SigAlg }).split("?")[1]);
    const signature = encodeURIComponent(createSign("sha256").update(query).sign(own.privateKey, "base64"));
    expect(postOf(await strict.visit(kim.agent, `${SSO}?Signature=${signature}&${query}`)).status).toEqual(["Success"]);
  });

  test("one without a Destination is refused", async () => {
    const query = strict
      .url(strict.xml(), { SigAlg: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256" })
      .split("?")[1];
    const signature = encodeURIComponent(createSign("sha256").update(query).sign(own.privateKey, "base64"));
    const reply = await kim.agent.open(`${SSO}?${query}&Signature=${signature}`);
    expectPage(reply, "Destination mismatch");
    expect((await entryOf(reply)).diagnosis.summary).toContain("signed and has no Destination");
  });

  test("in the document", async () => {
    const xmlOf = async (key) => {
      const service = await signing(key, { skipRequestCompression: true, digestAlgorithm: "sha256" });
      return Buffer.from((await service.getAuthorizeMessageAsync("", {})).SAMLRequest, "base64").toString();
    };
    const post = (xml) => strict.visit(kim.agent, SSO, { form: { SAMLRequest: base64(xml) } });
    const xml = await xmlOf(own);
    expect(postOf(await post(xml)).status).toEqual(["Success"]);
    expectPage(await post(xml.replace(" Version=", ' ForceAuthn="true" Version=')), INVALID);
    expectPage(await post(await xmlOf(strange)), INVALID);
    const wrapped = strict.xml({}, { inner: `<Extensions>${xml.replace(/<\?xml.*?>/, "")}</Extensions>` });
    expectPage(await post(wrapped), "one enveloped signature, of the whole request");
  });
});

describe("as any app", () => {
  test("Deny is a signed refusal", async () => {
    const { agent } = await logi.member();
    const { form, status } = postOf(await agent.submit(await agent.open(app.url()), { decision: "deny" }));
    expect(status).toEqual(["Responder", "RequestDenied"]);
    await expect((await app.service()).validatePostResponseAsync(form)).rejects.toThrow(/the user denied/);
  });

  test("its access rules hold, and so does a suspension", async () => {
    const closed = await SamlApp.create(logi, { access_policy: "approval" });
    expect((await closed.visit(kim.agent)).url).toContain("/session/refused");
    await logi.manage(`POST /applications/${closed.id}/users/${kim.id}/approve`);
    expect((await closed.signIn(kim.agent)).nameID).toBe(kim.id);

    const { href } = (await kim.agent.send(closed.url())).location;
    await logi.manage(`POST /applications/${closed.id}/users/${kim.id}/disable`);
    expect(postOf(await kim.agent.send(href)).status).toEqual(["Responder", "RequestDenied"]);
    await logi.manage(`POST /admin/applications/${closed.id}/suspend`);
    expectPage(await kim.agent.open(closed.url()), "app is suspended");
  });

  test("its MFA policy holds, and a request can ask for two factors", async () => {
    const person = await logi.member();
    const guarded = await SamlApp.create(logi, { mfa_policy: "required" });
    const MFA = "https://refeds.org/profile/mfa";
    const asking = await (await app.service({ authnContext: [MFA] })).getAuthorizeUrlAsync("", {});
    for (const url of [guarded.url(), asking]) expect((await person.agent.open(url)).url).toContain("/mfa-setup");
    await new Passkey(logi.api).register(person.agent);
    expect((await guarded.signIn(person.agent)).nameID).toBe(person.id);
    expect(postOf(await app.visit(person.agent, asking)).xml).toContain(`>${MFA}<`);
  });

  test("it is among a person's apps, its sign-ins are counted, and revoking it makes it ask again", async () => {
    const person = await logi.member();
    const used = await SamlApp.create(logi);
    await used.signIn(person.agent);
    const { apps } = (await person.api("GET /me/apps")).body;
    expect(apps).toContainEqual(expect.objectContaining({ name: "Acme Wiki", url: "https://wiki.example" }));
    const { requests } = (await logi.manage(`GET /applications/${used.id}/requests`)).body;
    expect(requests.map(({ endpoint }) => endpoint)).toEqual(["assertion", "saml", "saml"]);
    expect((await logi.manage(`GET /applications/${used.id}/stats`)).text).toContain('"sign_ins":1');
    expect((await person.api("GET /me/connected_apps")).body.connected_apps).toMatchObject([{ protocol: "saml" }]);
    expect((await person.api(`DELETE /me/connected_apps/${used.id}`)).status).toBe(204);
    expect((await person.agent.open(used.url())).url).toContain("/oauth/consent");
  });

  test("a phone can answer for a browser, by QR code", async () => {
    const desktop = logi.agent();
    const request = new URL((await desktop.open(app.url(app.xml(), { RelayState: "qr" }))).url).searchParams.get(
      "request",
    );
    const { body: code } = await desktop.call("POST /oauth/qr/start", { request });
    await kim.agent.submit(await kim.agent.open(code.qr_payload), { decision: "allow", number: code.number });
    const { form } = postOf(await desktop.open(`${logi.api}/oauth/qr/${code.session_id}/complete`));
    const { profile } = await (await app.service()).validatePostResponseAsync(form);
    expect([profile.nameID, form.RelayState]).toEqual([kim.id, "qr"]);
  });

  test("a SAML app gets no tokens, and an OAuth app no assertion", async () => {
    const own = await SamlApp.create(logi, { directory: "own" });
    const { url, params } = app.request({ redirect_uri: app.saml.acs_urls[0] });
    expectPage(await kim.agent.open(url), "a SAML app gets no tokens");
    const refusals = await Promise.all([
      app.call("/oauth/par", params),
      app.call("/oauth/device_authorization", { scope: "openid" }),
      app.token({ grant_type: "authorization_code", code: "x", redirect_uri: params.redirect_uri }),
      logi.manage("POST /oauth/authorize", params),
    ]);
    expect(refusals.map(({ body }) => body.error_description)).toEqual(Array(4).fill("a SAML app gets no tokens"));
    expect((await app.token({ grant_type: "client_credentials" })).body.error).toBe("unsupported_grant_type");
    const direct = await logi.send("/api/v1/oauth/authorize", { json: { ...params, client_id: own.client_id } });
    expect(direct.text).toContain("the direct API is turned off");

    const oauth = await logi.app();
    const xml = app.xml({ AssertionConsumerServiceURL: oauth.redirect_uris[0] }, { issuer: oauth.client_id });
    expectPage(await kim.agent.open(app.url(xml)), "unknown entity ID");
  });
});
