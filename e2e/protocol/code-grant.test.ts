import { expect, test } from "vitest";
import { basic, refusalOf } from "../support/app";
import { sharedLogi } from "../support/logi";

const logi = sharedLogi();
const [app, { agent }] = await Promise.all([logi.app(), logi.person()]);

test("a wrong call names its cause and leaves the code unspent", async () => {
  const form = await app.code(agent);
  for (const [change, cause] of [
    [{ code: "nothing" }, "code not found"],
    [{ redirect_uri: `${form.redirect_uri}/` }, "redirect_uri mismatch"],
    [{ code_verifier: "v".repeat(43) }, "PKCE verifier mismatch"],
    [{ code_verifier: undefined }, "PKCE verifier mismatch"],
  ]) {
    expect(refusalOf(await app.token({ ...form, ...change }))).toEqual([400, "invalid_grant", cause]);
  }
  expect(refusalOf(await (await logi.app()).token(form))).toEqual([400, "invalid_grant", "code not found"]);
  expect(await app.token(form)).toMatchObject({
    status: 200,
    headers: { "cache-control": "no-store", pragma: "no-cache" },
  });
});

test("a replayed code revokes what it issued, though the call itself fails", async () => {
  const form = await app.code(agent);
  const { body } = await app.token(form);
  expect(refusalOf(await app.token(form))).toEqual([400, "invalid_grant", "code already used"]);
  expect((await logi.userinfo(body.access_token)).body.error_description).toBe("access token revoked");
  expect((await app.refresh(body.refresh_token)).body.error_description).toBe("refresh token not found");
});

test("calls at once with one code give one token set", async () => {
  const form = await app.code(agent);
  const replies = await Promise.all(Array.from({ length: 8 }, () => app.token(form)));
  const causes = replies.map(({ body }) => body.error_description ?? "tokens").sort();
  expect(causes).toEqual([...Array(7).fill("code already used"), "tokens"]);
});

test("percent-encoded Basic credentials are decoded", async () => {
  const encoded = (text) => text.replaceAll("_", "%5F");
  const authorization = basic(encoded(app.client_id), encoded(app.client_secret));
  expect((await app.token(await app.code(agent), { authorization })).status).toBe(200);
});

test.each([
  [basic(app.client_id, "%5^"), "must be base64"],
  [basic("a%00", "b"), "must be base64"],
  ["Basic !!!", "must be base64"],
  [basic("logi_nobody", "x"), "unknown client_id"],
  [basic(app.client_id, `${app.client_secret}0`), "client secret mismatch"],
  [basic(app.client_id, ""), "client secret is missing"],
])("bad credentials %# get invalid_client and a challenge", async (authorization, cause) => {
  const reply = await app.token({ grant_type: "refresh_token", refresh_token: "x" }, { authorization });
  expect(refusalOf(reply)).toEqual([401, "invalid_client", expect.stringContaining(cause)]);
  expect(reply.headers["www-authenticate"]).toMatch(/^Basic /);
});

test("credentials in header and body must agree, and a public app may not send a secret", async () => {
  const form = await app.code(agent);
  expect((await app.token({ ...form, client_id: "logi_other" })).body.error_description).toContain("differ");
  const spa = await logi.app({ client_type: "public" });
  expect((await spa.token({ ...form, client_secret: "x" })).body.error_description).toBe(
    "a public client has no secret",
  );
});

test("a missing, repeated or unsupported grant_type is named", async () => {
  expect(refusalOf(await app.token({}))).toEqual([400, "invalid_request", "grant_type is required"]);
  expect((await app.token({ grant_type: ["a", "a"] })).body.error_description).toBe("grant_type is repeated");
  for (const grant_type of ["password", "client_credentials", "constructor"]) {
    expect((await app.token({ grant_type })).body.error).toBe("unsupported_grant_type");
  }
});

test("require_pkce false lets PKCE be left out, but not be downgraded", async () => {
  const legacy = await logi.app({ require_pkce: false });
  const without = await legacy.code(agent, { code_challenge: undefined, code_challenge_method: undefined });
  expect((await legacy.token(without)).body.error_description).toBe("PKCE verifier mismatch");
  expect((await legacy.token({ ...without, code_verifier: undefined })).status).toBe(200);
  const withPkce = await legacy.code(agent);
  expect((await legacy.token({ ...withPkce, code_verifier: undefined })).body.error_description).toBe(
    "PKCE verifier mismatch",
  );
});

test("there is no ID token without openid, and no refresh token without the grant type", async () => {
  const plain = await logi.app({ grant_types: ["authorization_code"] });
  expect(Object.keys(await plain.tokens(agent, { scope: "email" })).sort()).toEqual([
    "access_token",
    "expires_in",
    "scope",
    "token_type",
  ]);
  expect(refusalOf(await plain.refresh("x"))).toEqual([
    400,
    "unauthorized_client",
    "grant type is not allowed: refresh_token",
  ]);
});

test("CORS answers the app's own origins only, and never with credentials", async () => {
  const spa = await logi.app({
    client_type: "public",
    redirect_uris: ["https://spa.example/cb"],
    allowed_origins: ["https://cdn.spa.example"],
  });
  const { access_token } = await spa.tokens(agent);
  const allowed = async (origin) => {
    const replies = [
      await spa.token({ grant_type: "refresh_token", refresh_token: "x" }, { origin }),
      await spa.call("/oauth/revoke", { token: "x" }, { origin }),
      await logi.userinfo(access_token, { headers: { origin } }),
    ];
    for (const { headers } of replies) expect(headers["access-control-allow-credentials"]).toBeUndefined();
    return replies.map(({ headers }) => headers["access-control-allow-origin"] === origin);
  };
  expect(await allowed("https://spa.example")).toEqual([true, true, true]);
  expect(await allowed("https://cdn.spa.example")).toEqual([true, true, true]);
  expect(await allowed("https://app.example")).toEqual([false, false, false]);

  const preflight = async (origin) =>
    (await logi.send("/oauth/userinfo", { method: "OPTIONS", headers: { origin } })).headers;
  expect(await preflight("https://spa.example")).toMatchObject({
    "access-control-allow-origin": "https://spa.example",
    "access-control-allow-headers": expect.stringContaining("Authorization"),
  });
  expect(await preflight("https://evil.test")).not.toHaveProperty("access-control-allow-origin");
});
