import { createHash } from "node:crypto";
import { createRemoteJWKSet, jwtVerify } from "jose";
import * as client from "openid-client";
import { expect, test } from "vitest";
import { formOf } from "../support/agent";
import { CALLBACK } from "../support/app";
import { encode } from "../support/http";
import { sharedLogi } from "../support/logi";
import { beginSignIn, discover } from "../support/stock-client";

const logi = sharedLogi();
const SIGNED_OUT = "https://app.example/bye";

test.each([
  ["client_secret_basic", "confidential", client.ClientSecretBasic],
  ["client_secret_post", "confidential", client.ClientSecretPost],
  ["none", "public", client.None],
])("openid-client goes through the whole protocol with %s", async (_method, client_type, authentication) => {
  const app = await logi.app({ client_type, post_logout_redirect_uris: [SIGNED_OUT] });
  const person = await logi.person();
  const agent = logi.agent();
  const config = await discover(logi.api, app.client_id, authentication(app.client_secret));

  const signIn = await beginSignIn(config, { redirect_uri: CALLBACK, max_age: "300" });
  const back = await agent.submit(await agent.signIn(person, signIn.url), { decision: "allow" });
  const tokens = await signIn.finish(back.location, { maxAge: 300 });
  const { sub, ...claims } = tokens.claims();
  const atHash = createHash("sha256").update(tokens.access_token).digest().subarray(0, 16).toString("base64url");
  expect(claims).toMatchObject({ iss: logi.api, aud: app.client_id, canonical_sub: sub, token_use: "id" });
  expect(claims).toMatchObject({ amr: ["pwd"], sid: expect.any(String), at_hash: atHash });
  expect(claims).toMatchObject({ email: person.email, email_verified: true, name: person.name });
  expect(tokens).toMatchObject({ expires_in: 900, scope: "openid profile email" });

  const jwks = createRemoteJWKSet(new URL(config.serverMetadata().jwks_uri));
  const { payload } = await jwtVerify(tokens.access_token, jwks, { issuer: logi.api, audience: app.client_id });
  expect(payload).toMatchObject({ sub, canonical_sub: sub, token_use: "access", client_id: app.client_id });
  expect(await client.fetchUserInfo(config, tokens.access_token, sub)).toMatchObject({ email: person.email });

  const renewed = await client.refreshTokenGrant(config, tokens.refresh_token);
  expect(renewed.refresh_token).not.toBe(tokens.refresh_token);
  expect(renewed.claims()).toMatchObject({ sub, sid: claims.sid, auth_time: claims.auth_time });
  expect(renewed.claims().nonce).toBeUndefined();
  if (client_type === "confidential") {
    expect(await client.tokenIntrospection(config, renewed.access_token)).toMatchObject({ active: true, sub });
  }

  await client.tokenRevocation(config, renewed.refresh_token);
  await expect(client.refreshTokenGrant(config, renewed.refresh_token)).rejects.toMatchObject({
    error: "invalid_grant",
  });
  await expect(client.fetchUserInfo(config, renewed.access_token, sub)).rejects.toMatchObject({
    cause: [{ scheme: "bearer", parameters: { error: "invalid_token" } }],
  });

  const logout = { id_token_hint: tokens.id_token, post_logout_redirect_uri: SIGNED_OUT, state: "s" };
  expect((await agent.open(client.buildEndSessionUrl(config, logout).href)).location.href).toBe(
    `${SIGNED_OUT}?state=s`,
  );
  expect(await agent.isSignedIn()).toBe(false);
});

test("openid-client takes a form_post response", async () => {
  const [app, { agent, email }] = await Promise.all([logi.app(), logi.person()]);
  const config = await discover(logi.api, app.client_id, client.ClientSecretBasic(app.client_secret));
  const signIn = await beginSignIn(config, { redirect_uri: CALLBACK, response_mode: "form_post" });
  const { action, fields } = formOf(await agent.submit(await agent.open(signIn.url), { decision: "allow" }));
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  const tokens = await signIn.finish(new Request(action, { method: "POST", headers, body: encode(fields) }));
  expect(tokens.claims().email).toBe(email);
});

test("openid-client reads a refusal, with its state and issuer", async () => {
  const app = await logi.app();
  const config = await discover(logi.api, app.client_id, client.ClientSecretBasic(app.client_secret));
  const signIn = await beginSignIn(config, { redirect_uri: CALLBACK, prompt: "none" });
  const back = await logi.agent().open(signIn.url);
  await expect(signIn.finish(back.location)).rejects.toMatchObject({ error: "login_required" });
});

test("openid-client reads why its secret was refused", async () => {
  const config = await discover(logi.api, (await logi.app()).client_id, client.ClientSecretPost("wrong"));
  await expect(client.refreshTokenGrant(config, "x")).rejects.toMatchObject({
    error_description: "client secret mismatch",
  });
});
