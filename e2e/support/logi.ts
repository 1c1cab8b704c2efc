import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { Agent } from "./agent";
import { App, CALLBACK } from "./app";
import { send } from "./http";
import { Mailbox } from "./mailbox";
import { launch, runLogi } from "./process";

export const PASSWORD = "correct horse battery";

export function newEmail() {
  return `${randomBytes(6).toString("hex")}@example.com`;
}

/** A running server, and the ways in which operators, developers and people reach it. */
export class Logi {
  constructor(facts) {
    Object.assign(this, facts);
    this.api = facts.settings.LOGI_API_URL ?? `http://localhost:${facts.port}`;
    this.start = facts.settings.LOGI_API_URL ?? `http://start.localhost:${facts.port}`;
    this.dataDir = join(facts.cwd, ".logi");
    this.mailbox = new Mailbox(facts.mailFolder ?? join(this.dataDir, "mail"));
  }

  output() {
    return readFileSync(this.logFile, "utf8");
  }

  setupLink() {
    return /\S+\/setup\?\S+/.exec(this.output())?.[0];
  }

  send(path, options) {
    return send(this.api + path, { port: this.port, ...options });
  }

  userinfo(token, options = {}) {
    return this.send("/oauth/userinfo", {
      ...options,
      headers: { authorization: `Bearer ${token}`, ...options.headers },
    });
  }

  agent(headers) {
    return new Agent(this, headers);
  }

  cli(...args) {
    return runLogi(args, { cwd: this.cwd, env: this.settings });
  }

  async admin(...args) {
    const { code, stdout, stderr } = await this.cli("admin", ...args, "--json");
    if (code !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  async createUser(role = "user") {
    const email = newEmail();
    const { id } = await this.admin("create-user", "--email", email, "--password", PASSWORD, "--role", role);
    return { id, email, password: PASSWORD };
  }

  async createKey({ email }, ...scopes) {
    return (await this.admin("create-key", "--email", email, ...scopes.flatMap((scope) => ["--scope", scope]))).key;
  }

  /** Someone who has signed up and verified their address, with the browser that they did it in. */
  async person({ email = newEmail(), password = PASSWORD, name = "Kim Haneul" } = {}) {
    const agent = this.agent();
    await agent.submit(await agent.open(`${this.api}/signup`), { email, password, name });
    await agent.submit(await agent.open((await this.mailbox.nth(email, 1, "Verify your email")).link));
    return { email, password, name, agent };
  }

  /** A person who has opened their account page. `api` calls what it calls. */
  async member(options) {
    const person = await this.person(options);
    await person.agent.open(`${this.start}/account`);
    const api = (route, json) => person.agent.console(route, json);
    return { ...person, api, id: (await api("GET /me")).body.id };
  }

  async auditOf({ id }) {
    return this.sql("SELECT event, details FROM audit_events WHERE user_id = $1 ORDER BY id", id);
  }

  /** The management API, as an admin unless given another key. */
  async manage(route, json, key) {
    this.adminKey ??= await this.createKey(await this.createUser("admin"));
    const [method, path] = route.split(" ");
    return this.send(`/api/v1${path}`, { method, json, headers: { authorization: `Bearer ${key ?? this.adminKey}` } });
  }

  /** A person who has turned on developer mode, signed in to the console, with a key. */
  async developer() {
    const person = await this.person();
    await person.agent.open(`${this.start}/developer`);
    const { id } = (await person.agent.console("POST /me/developer_mode")).body;
    return { ...person, id, key: await this.createKey(person) };
  }

  register(fields, key) {
    return this.manage(
      "POST /applications",
      { application: { name: "Acme Notes", redirect_uris: [CALLBACK], ...fields } },
      key,
    );
  }

  async app(fields, key) {
    const reply = await this.register(fields, key);
    if (reply.status !== 201) throw new Error(`app not created: ${reply.text}`);
    return new App(this, reply.body);
  }

  postmaster() {
    const [pid, , , port] = readFileSync(join(this.dataDir, "postgres/postmaster.pid"), "utf8").split("\n");
    return { pid: Number(pid), port: Number(port) };
  }

  databaseUrl(database = "postgres") {
    const password = readFileSync(join(this.dataDir, "postgres.password"), "utf8").trim();
    return `postgres://logi:${password}@127.0.0.1:${this.postmaster().port}/${database}`;
  }

  /** For looking at what is stored, and for states that no route can bring about. */
  async sql(text, ...values) {
    const client = new pg.Client(this.settings.DATABASE_URL ?? this.databaseUrl());
    await client.connect();
    try {
      return (await client.query(text, values)).rows;
    } finally {
      await client.end();
    }
  }
}

/** A server for one file, whose tests need other settings, move the clock or stop it. */
export async function startLogi({ mailFolder, ...options } = {}) {
  const { facts, ...controls } = await launch(options);
  return Object.assign(new Logi({ ...facts, mailFolder }), controls);
}

/** The server that all other tests share, each with data of its own. */
export function sharedLogi() {
  return new Logi(JSON.parse(process.env.SHARED_LOGI));
}
