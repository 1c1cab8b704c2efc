import { createHash, randomBytes } from "node:crypto";
import { encode } from "./http";

export const CALLBACK = "https://app.example/callback";

/** A registered app that speaks the protocol by hand, so that a test can get any part of it wrong. */
export class App {
  constructor(
    private logi,
    registration,
  ) {
    Object.assign(this, registration);
  }

  request(overrides = {}) {
    const verifier = randomBytes(32).toString("base64url");
    const params = {
      client_id: this.client_id,
      redirect_uri: this.redirect_uris[0],
      response_type: "code",
      scope: "openid profile email",
      state: randomBytes(8).toString("hex"),
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
      ...overrides,
    };
    return { params, verifier, url: `${this.logi.api}/oauth/authorize?${encode(params)}` };
  }

  /** Takes a signed-in agent through authorize, allowing if asked. Gives the form that redeems the code. */
  async code(agent, overrides) {
    const { url, params, verifier } = this.request(overrides);
    let reply = await agent.open(url);
    if (reply.url.includes("/oauth/consent")) reply = await agent.submit(reply, { decision: "allow" });
    const code = reply.location?.searchParams.get("code");
    if (!code) throw new Error(`no code: ended at ${reply.location ?? reply.url}`);
    return { grant_type: "authorization_code", code, redirect_uri: params.redirect_uri, code_verifier: verifier };
  }

  /** Redeems the code of a redirect that answers `request`. */
  async redeem({ location }, { params, verifier }) {
    const code = location.searchParams.get("code");
    const form = { grant_type: "authorization_code", code, redirect_uri: params.redirect_uri, code_verifier: verifier };
    return (await this.token(form)).body;
  }

  async tokens(agent, overrides) {
    const reply = await this.token(await this.code(agent, overrides));
    if (reply.status !== 200) throw new Error(`no tokens: ${reply.text}`);
    return reply.body;
  }

  call(path, form, headers = {}) {
    return this.client_secret
      ? this.logi.send(path, {
          form,
          headers: { authorization: basic(this.client_id, this.client_secret), ...headers },
        })
      : this.logi.send(path, { form: { client_id: this.client_id, ...form }, headers });
  }

  token(form, headers) {
    return this.call("/oauth/token", form, headers);
  }

  refresh(refreshToken, form = {}) {
    return this.token({ grant_type: "refresh_token", refresh_token: refreshToken, ...form });
  }

  /** The part of the management API that takes the app's own credentials. */
  api(route, json) {
    const [method, path] = route.split(" ");
    const headers = { authorization: basic(this.client_id, this.client_secret ?? "") };
    return this.logi.send(`/api/v1${path}`, { method, json, headers });
  }

  edit(application, key) {
    return this.logi.manage(`PATCH /applications/${this.id}`, { application }, key);
  }

  async introspect(token) {
    return (await this.call("/oauth/introspect", { token })).body;
  }
}

export function basic(id, secret) {
  return `Basic ${Buffer.from(`${id}:${secret}`).toString("base64")}`;
}

export function answerOf({ location }) {
  return Object.fromEntries(location.searchParams);
}

/** A refusal as one comparable value: its status, its code and why. */
export function refusalOf({ status, body }) {
  return [status, body?.error, body?.error_description];
}
