import { scryptSync } from "node:crypto";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { hashSync as argon2, hashRawSync as rawArgon2 } from "@node-rs/argon2";
import { hashSync as bcrypt } from "@node-rs/bcrypt";
import { parse } from "csv-parse/sync";
import { decodeJwt } from "jose";
import { afterAll, describe, expect, test } from "vitest";
import { importFile } from "../../lib/transfer/read-file";
import { base64, FIREBASE, HASH, importingApp, jsonLines, OLD, pbkdf2, phc, SALT } from "../support/imports";
import { newEmail, sharedLogi } from "../support/logi";
import { Passkey } from "../support/passkey";
import { newFolder } from "../support/process";
import { totpAt } from "../support/totp";

const logi = sharedLogi();
const folder = newFolder();
afterAll(() => rmSync(folder, { recursive: true }));

const OWN_HASH = /^\$argon2id\$v=19\$m=19456,t=2,p=1\$/;
const scrypt = scryptSync(OLD, SALT, 64, { N: 16, r: 8, p: 1 });
const ownApp = () => logi.app({ directory: "own" });

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const command = (app, ...args) => logi.cli("admin", ...args, ...(app ? ["--app", app.client_id] : []));

/** As the console's page does it: the command's reader, without a process to start for each file. */
function upload(app, content) {
  const save = async (users) => (await logi.manage(`POST /applications/${app.id}/user_imports`, { users })).body;
  return importFile(new Blob([content]), save, () => {});
}

function stored(app) {
  return logi.sql(
    `SELECT e.address AS email, u.name, e.verified_at IS NOT NULL AS verified, u.password_hash AS hash, s.sub,
       ARRAY(SELECT name FROM roles WHERE id = ANY(s.role_ids) ORDER BY key) AS roles, u.disabled_at IS NOT NULL AS disabled
     FROM subjects s JOIN users u ON u.id = s.user_id JOIN emails e ON e.user_id = u.id
     WHERE s.app_id = $1 ORDER BY e.address COLLATE "C"`,
    app.id,
  );
}

const login = (app, email, password = OLD) =>
  logi.send("/api/v1/auth/login", { json: { clientId: app.client_id, email, password } });

async function hostedClaims(app, email) {
  const agent = logi.agent();
  await agent.signIn({ email, password: OLD }, app.request().url);
  return decodeJwt((await app.tokens(agent, { scope: "openid profile email roles" })).id_token);
}

const ROWS = [
  ["email", "name", "email_verified", "password_hash", "roles", "id"],
  ["jose@example.com", "José Müller", "false", "", "", "1002"],
  ["kim@example.com", '"Kim, ""Sky"" 하늘"', "true", HASH, '"admin,Editor"', "old|1"],
];
const csv = (rows = ROWS, delimiter = ",", end = "\n") => rows.map((row) => row.join(delimiter) + end).join("");
const PEOPLE = [
  { email: "jose@example.com", name: "José Müller", verified: false, hash: null, sub: "1002", roles: [] },
  {
    email: "kim@example.com",
    name: 'Kim, "Sky" 하늘',
    verified: true,
    hash: HASH,
    sub: "old|1",
    roles: ["admin", "Editor"],
  },
].map((person) => ({ ...person, disabled: false }));

describe("the command", () => {
  test("changes nothing in a dry run, keeps ids as sub, and is safe to run twice", async () => {
    const app = await logi.app({ directory: "own", allowed_scopes: ["openid", "profile", "email", "roles"] });
    const file = saved("users.csv", csv());
    expect((await command(app, "import-users", file, "--dry-run")).stdout).toContain("Would create 2;");
    expect(await stored(app)).toEqual([]);
    expect((await logi.manage(`GET /applications/${app.id}/roles`)).body.roles).toHaveLength(3);

    expect(await command(app, "import-users", file)).toMatchObject({
      code: 0,
      stdout: "Created 2; 0 updated, 0 already there, 0 refused.\n",
    });
    expect(await stored(app)).toEqual(PEOPLE);
    const claims = await hostedClaims(app, "kim@example.com");
    expect(claims).toMatchObject({ sub: "old|1", email_verified: true, roles: ["admin", "Editor"] });

    const upgraded = await stored(app);
    expect(upgraded[1].hash).toMatch(OWN_HASH);
    const again = await command(app, "import-users", file, "--json");
    expect(JSON.parse(again.stdout)).toMatchObject({ created: 0, updated: 0, unchanged: 2, bad: [] });
    expect(await stored(app)).toEqual(upgraded);
  });

  test("names each bad row by line and cause, imports the others, and fails", async () => {
    const rows = [
      ["email,name,email_verified,password_hash,roles,id"],
      ['first@example.com,"Two\nlines",,,,1'],
      [",Nobody", "email is missing"],
      ["kim.example.com", "email is not an address"],
      ["FIRST@example.com", "has the same email as line 2"],
      ["a@example.com,,,,,1", "has the same id as line 2"],
      ["b@example.com,,maybe", "email_verified must be true or false"],

      ["e@example.com,,,,x", "a role must have 2 to 64 characters"],
      ["f@example.com,,,,,1.23E+17", "id is a number that has lost its digits; keep the column as text"],
      [
        "g@example.com,Kim, Lee,true,,,7",
        "has more cells than the header; a value with the separator in it needs quotes",
      ],
      ["last@example.com"],
    ];
    const app = await ownApp();
    const file = saved("bad.csv", rows.map(([text]) => text).join("\n"));
    const { code, stdout, stderr } = await command(app, "import-users", file, "--new-ids");
    expect([code, stdout]).toEqual([1, "Created 2; 0 updated, 0 already there, 8 refused.\n"]);
    expect(stderr.split("\n").filter((line) => line.startsWith(file))).toEqual(
      rows.flatMap(([, cause], at) => (cause ? `${file}:${at + 2}: ${cause}` : [])),
    );
    expect(await stored(app)).toMatchObject([
      { email: "first@example.com", sub: expect.stringMatching(/^usr_/) },
      { email: "last@example.com" },
    ]);
  });

  test("a hash that cannot be checked costs the password, and the summary says what was left out", async () => {
    const app = await ownApp();
    const rows = [
      "email,password_hash,banned,Shoe size",
      "a@example.com,hunter2,,44",
      "b@example.com,hunter3,true,",
      `c@example.com,${HASH.replace("$04$", "$31$")},,`,
    ];
    const file = saved("lossy.csv", rows.join("\n"));
    const { code, stdout, stderr } = await command(app, "import-users", file);
    expect([code, stdout]).toEqual([0, "Created 3; 0 updated, 0 already there, 0 refused.\n"]);
    expect(stderr.split("\n").filter((line) => !/^\d+%/.test(line))).toEqual([
      `${file}:2, 3: warning: password_hash is clear text, or a hash of an unknown kind; imported without a password`,
      `${file}:4: warning: password_hash has bcrypt parameters that are missing, or would take too much time or memory; imported without a password`,
      "Format: Plain columns",
      "Disabled: 1. Not verified: 3. Without a password: 3.",
      "Ignored columns: Shoe size",
      "",
    ]);
    expect((await stored(app)).map(({ hash }) => hash)).toEqual([null, null, null]);
  });

  test("takes Firebase's hash parameters and Keycloak's realm from files of their own", async () => {
    const app = await ownApp();
    const { hash: passwordHash, salt } = FIREBASE;
    const firebase = saved(
      "firebase.json",
      JSON.stringify({ users: [{ localId: "f", email: "f@example.com", passwordHash, salt }] }),
    );
    expect((await command(app, "import-users", firebase)).stderr).toContain("add --firebase-hash-config FILE");
    await command(app, "import-users", firebase, "--firebase-hash-config", saved("hash.txt", FIREBASE.config));
    expect((await login(app, "f@example.com")).status).toBe(200);

    const users = saved(
      "users-0.json",
      JSON.stringify({ realm: "r", users: [{ email: "k@example.com", realmRoles: ["default-roles-r"] }] }),
    );
    const roles = { realm: [{ name: "default-roles-r", composites: { client: { web: ["reader"] } } }] };
    const realm = saved("realm.json", JSON.stringify({ realm: "r", roles }));
    await command(app, "import-users", users, "--keycloak-realm", realm, "--keycloak-client", "web");
    expect((await stored(app))[1].roles).toEqual(["reader"]);

    const withRoles = saved(
      "users-1.json",
      JSON.stringify({ realm: "r", users: [{ email: newEmail(), clientRoles: { web: ["reader"] } }] }),
    );
    expect((await command(app, "import-users", withRoles, "--dry-run")).stderr).toContain("add --keycloak-client ID");
    const shared = await logi.cli("admin", "import-users", withRoles, "--dry-run");
    expect(shared.stdout).toContain("ids and roles are not kept");
    expect(shared.stderr).not.toContain("--keycloak-client");
  });

  test("a ban in the shared directory keeps the person out of the named app only", async () => {
    const app = await logi.app();
    const email = newEmail();
    await command(
      app,
      "import-users",
      saved("ban.jsonl", jsonLines({ email, email_verified: true, password_hash: HASH, banned: true })),
    );
    const agent = logi.agent();
    await agent.signIn({ email, password: OLD });
    await expect(app.tokens(agent)).rejects.toThrow("no code");
    expect(await (await logi.app()).tokens(agent)).toHaveProperty("access_token");
  });

  test("without --app fills the shared directory, and leaves an account that is there alone", async () => {
    const email = newEmail();
    const there = await logi.person();
    const users = [email, there.email].map((each) => ({ email: each, email_verified: true, password_hash: HASH }));
    const { stdout } = await command(undefined, "import-users", saved("shared.jsonl", jsonLines(...users)));
    expect(stdout).toContain("Created 1; 0 updated, 1 already there");
    for (const [person, isLetIn] of [
      [{ email, password: OLD }, true],
      [{ email: there.email, password: OLD }, false],
      [there, true],
    ]) {
      const agent = logi.agent();
      await agent.signIn(person);
      expect(await agent.isSignedIn()).toBe(isLetIn);
    }
  });

  test("says why a file or an app will not do", async () => {
    const [missing, workbook, unknown] = await Promise.all([
      command(undefined, "import-users", join(folder, "absent.csv")),
      command(undefined, "import-users", saved("users.xlsx", "PK\x03\x04")),
      command({ client_id: "logi_none" }, "import-users", saved("some.csv", csv())),
    ]);
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining("There is no file") });
    expect(workbook).toMatchObject({ code: 1, stderr: expect.stringContaining("save it as CSV UTF-8") });
    expect(unknown).toMatchObject({ code: 1, stderr: expect.stringContaining("No app has that client ID") });
  });

  test("export writes what import reads, in cells that stay text, to a file that only its owner can read", async () => {
    const from = await ownApp();
    const to = await ownApp();
    const users = [
      { email: "+a@example.com", name: '=HYPERLINK("x")', id: "007", roles: ["a|b"], email_verified: true },
      { email: "'b@example.com", name: "'t Hooft; 하늘", id: "12345678901234567890", disabled: true },
      { email: "c@example.com", name: "March 1", id: "'x", roles: ["admin", "-dash"], password_hash: argon2(OLD) },
    ];
    expect(await upload(from, jsonLines(...users))).toMatchObject({ created: 3 });
    const file = saved("export.csv", "");
    expect((await command(from, "export-users", file)).stderr).toContain("Exported 3 users");
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const text = readFileSync(file, "utf8");
    expect(text).toMatch(/^\uFEFFemail,name,email_verified,password_hash,roles,id,disabled,username,/);
    for (const cell of ["'+a@example.com", `"'=HYPERLINK(""x"")",true`, "'007", "'12345678901234567890", "'March 1"])
      expect(text).toContain(cell);
    expect((await command(from, "export-users")).stdout).toBe(text);
    expect(await upload(to, text)).toMatchObject({ created: 3, bad: [] });
    expect(await stored(to)).toEqual(await stored(from));
  });

  test("export and then import lose nothing of a person", async () => {
    const from = await importingApp(logi);
    const to = await importingApp(logi);
    const secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
    const whole = {
      id: "whole",
      email: "whole@example.com",
      email_verified: true,
      other_emails: ["second@example.com"],
      password_hash: `md5$pinch$${"0".repeat(32)}`,
      name: "NULL",
      username: "the.whole",
      given_name: "María",
      middle_name: "de la",
      family_name: "Luz",
      nickname: "007",
      picture: "https://example.com/a.png",
      profile: "https://example.com/maria",
      website: "https://example.com/",
      gender: "female",
      birthdate: "1990-02-03",
      zoneinfo: "Europe/Madrid",
      locale: "es-ES",
      phone_number: "+34600000000",
      phone_number_verified: true,
      address: { street_address: "Calle 1\n@ the back", country: "ES" },
      roles: ["editor"],
      groups: ["[Night] shift", "Day"],
      group_roles: { Day: ["pager"] },
      identities: [{ provider: "google", subject: "104400000000000000071" }],
      totp_secret: secret,
      custom_claims: { shop: { tier: 2 } },
      identity_verified: true,
      awaits_approval: false,
      created_at: "2020-01-02T03:04:05.006Z",
    };
    const people = [
      whole,
      {
        id: "google-oauth2|1",
        email: "keys@example.com",
        email_verified: true,
        password_hash: HASH,
        totp_secret: secret,
        awaits_approval: false,
      },
      { id: "linked", identities: [{ provider: "apple", subject: "001.a" }], disabled: true },
      { id: "waiting", email: "waiting@example.com", awaits_approval: true },
    ];
    expect(await from.upload(jsonLines(...people))).toMatchObject({ created: 4, notes: [], ignored_columns: [] });
    const { agent, page } = await from.typePassword("keys@example.com");
    await agent.submit(page, { code: totpAt(secret, Date.now()) });
    const passkey = new Passkey(logi.api);
    expect((await passkey.register(agent, { query: `?client_id=${from.client_id}` })).status).toBeLessThan(300);
    for (const app of [from, to]) await app.edit({ access_policy: "approval" });
    await logi.sql("UPDATE subjects SET approved_at = NULL WHERE app_id = $1 AND sub = 'waiting'", from.id);

    const exported = async (app) => parse((await command(app, "export-users")).stdout, { bom: true, columns: true });
    const file = (await command(from, "export-users")).stdout;
    expect(await to.upload(file)).toMatchObject({
      format: "logi",
      created: 4,
      bad: [],
      notes: [],
      renamed: [],
      ignored_columns: [],
    });
    const byId = (rows) => Object.fromEntries(rows.map((row) => [row.id, row]));
    const before = byId(await exported(from));
    const after = byId(await exported(to));
    expect(after).toEqual(before);
    expect(Object.keys(whole).filter((column) => !after.whole[column])).toEqual([]);
    expect(after.waiting.awaits_approval).toBe("true");
    expect(await to.people()).toEqual(await from.people());
    expect((await to.people()).whole).toMatchObject({
      name: "NULL",
      groups: ["[Night] shift", "Day"],
      roles: ["editor"],
      mfa: true,
    });

    const stranger = logi.agent();
    await passkey.signIn(stranger, { query: `?client_id=${to.client_id}` });
    expect((await to.claimsOf(stranger)).sub).toBe("google-oauth2|1");
  });
});

const hashApp = await ownApp();
const cheap = { memoryCost: 64, timeCost: 1 };

test.each(
  Object.entries({
    "bcrypt 2b": HASH,
    "bcrypt 2a": HASH.replace(/^\$2./, "$$2a"),
    "bcrypt 2y": HASH.replace(/^\$2./, "$$2y"),
    "bcrypt of a decomposed password": bcrypt(OLD.normalize("NFD"), 4),
    Argon2d: argon2(OLD, { ...cheap, algorithm: 0 }),
    Argon2i: argon2(OLD, { ...cheap, algorithm: 1 }),
    Argon2id: argon2(OLD, cheap),
    "Django's Argon2": `argon2${argon2(OLD, cheap)}`,
    PBKDF2: `$pbkdf2-sha512$i=1000,l=64$${phc(SALT)}$${phc(pbkdf2("sha512", 64))}`,
    "passlib's PBKDF2": `$pbkdf2$1000$${phc(SALT)}$${phc(pbkdf2("sha1", 20)).replaceAll("+", ".")}`,
    "Django's PBKDF2": `pbkdf2_sha256$1000$${SALT}$${base64(pbkdf2("sha256"))}`,
    "Werkzeug's PBKDF2": `pbkdf2:sha256:1000$${SALT}$${pbkdf2("sha256").toString("hex")}`,
    scrypt: `$scrypt$ln=4,r=8,p=1$${phc(SALT)}$${phc(scrypt)}`,
    "Django's scrypt": `scrypt$16$${SALT}$8$1$${base64(scrypt)}`,
    "Werkzeug's scrypt": `scrypt:16:8:1$${SALT}$${scrypt.toString("hex")}`,
  }),
)("%s verifies, and is upgraded at the first sign-in", async (_kind, hash) => {
  const email = newEmail();
  const hashOf = async () => (await stored(hashApp)).find((person) => person.email === email).hash;
  expect(await upload(hashApp, `email,email_verified,password_hash\n${email},true,"${hash}"`)).toMatchObject({
    created: 1,
  });
  expect((await login(hashApp, email, "another password")).body.code).toBe("INVALID_CREDENTIALS");
  expect(await hashOf()).not.toMatch(OWN_HASH);
  expect((await login(hashApp, email)).status).toBe(200);
  expect(await hashOf()).toMatch(OWN_HASH);
  expect((await login(hashApp, email)).status).toBe(200);
});

describe("files", () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const [header, jose, kim] = ROWS;
  const objects = PEOPLE.map(({ verified, hash, sub, ...rest }) => ({
    ...rest,
    email_verified: verified,
    password_hash: hash,
    id: sub,
  }));

  test.each(
    Object.entries({
      "a byte-order mark and CRLF": `\uFEFF${csv(ROWS, ",", "\r\n")}`,
      "CR alone": csv(ROWS, ",", "\r"),
      "UTF-16 with tabs": utf16(csv(ROWS, "\t", "\r\n")),
      "big-endian UTF-16": utf16(csv()).swap16(),
      semicolons: `sep=;\n${csv(ROWS, ";")}`,
      "a title row": `Users, by email,,,,\n\n${csv()}`,
      "headings as people write them": csv([
        ["E-Mail", " Full Name", "Email Verified", "PASSWORD_HASH", "Roles", "ID"],
        jose,
        kim,
      ]),
      "blank rows and columns": csv([header, [], jose, ["", "", ""], kim, []].map((row) => ["", ...row, ""])),
      "a spreadsheet's values": csv([
        header,
        jose.with(2, "FALSCH").with(5, "1002.0"),
        kim.with(0, " Kim@Example.com ").with(2, "1.0"),
      ]),
      "the hashes under password": csv([header.with(3, "password"), jose, kim]),
      "the hashes under encrypted_password": csv([header.with(3, "encrypted_password"), jose, kim]),
      gzip: gzipSync(csv()),
      "JSON Lines": jsonLines(...objects),
      "JSON Lines in UTF-16, with blank lines": utf16(jsonLines(...objects).replaceAll("\n", "\r\n\r\n")),
      "a JSON list": JSON.stringify(objects, null, 2),
    }),
  )("%s: the same result as the clean file", async (_kind, content) => {
    const app = await ownApp();
    expect(await upload(app, content)).toMatchObject({ created: 2, bad: [] });
    expect(await stored(app)).toEqual(PEOPLE);
  });

  test.each([
    [Buffer.from("email,name\na@example.com,José", "latin1"), 2, "has a character that is not UTF-8"],
    [
      'email,name\na@example.com,"Kim\nb@example.com,Lee\nc@example.com,"Park"',
      2,
      "has a quote that runs on to line 4",
    ],

    [`${jsonLines({ email: newEmail() })}{"email":`, 2, "is not a JSON object"],
    [`# users\n${jsonLines({ email: newEmail() })}`, 1, "is not a JSON object"],
    [jsonLines({ email: newEmail(), name: "a\0b" }), 1, "has a NUL byte"],
  ])("%#: a row that cannot be trusted is named", async (content, line, cause) => {
    expect((await upload(hashApp, content)).bad).toMatchObject([{ line, cause: expect.stringContaining(cause) }]);
  });

  test.each([
    ["", "it is empty"],
    ["email,name\n", "it has no users"],
    ["name\nKim", "no header row with an email column"],
    ["email,mail\na@example.com,b@example.com", "two columns of its header both mean email"],
    ['email,name\na@example.com,"Kim\n', "a quote that opens on line 2 is never closed"],
    ['[{"email":"a@example.com"},', "its JSON is cut short after user 1"],
  ])("%j is refused whole", async (content, cause) => {
    await expect(upload(hashApp, content)).rejects.toThrow(cause);
  });

  test("a long file goes in batches, and a twin or a taken id is seen across them", async () => {
    const app = await ownApp();
    const rows = Array.from({ length: 1100 }, (_, at) => [`user${at}@example.com`, at]);
    expect(await upload(app, csv([["email", "id"], ...rows, rows[0]]))).toMatchObject({
      created: 1100,
      bad: [{ line: 1102, cause: "has the same email as line 2" }],
    });
    expect((await upload(app, "email,id\nnew@example.com,5\nuser1@example.com,other")).bad).toEqual([
      { line: 2, field: "id", cause: expect.stringMatching(/^id is already another user's sub; .* second table/) },
      { line: 3, field: "id", cause: "the app already knows this email under another sub" },
    ]);
  });

  test("progress follows the rows that are saved, not the bytes that are read ahead", async () => {
    const rows = Array.from({ length: 10_000 }, (_, at) => [`user${10_000 + at}@example.com`, HASH]);
    const gaps = [];
    await importFile(
      new Blob([csv([["email", "password_hash"], ...rows])]),
      async (batch) => ({
        created: batch.length,
        updated: 0,
        unchanged: 0,
        lost_second_factors: 0,
        bad: [],
        renamed: [],
      }),
      ({ created }, share) => gaps.push(Math.abs(created / rows.length - share)),
    );
    expect(gaps.length).toBeGreaterThanOrEqual(20);
    expect(Math.max(...gaps)).toBeLessThan(0.1);
  });

  test("a developer can import into no app but their own, and never into the shared directory", async () => {
    const { key } = await logi.developer();
    const json = { users: [{ line: 1, fields: { email: newEmail() } }] };
    const post = (app) => logi.manage(`POST /applications/${app.id}/user_imports`, json, key);
    expect((await post(hashApp)).status).toBe(404);
    expect((await post(await logi.app({}, key))).body.error_description).toContain("only the operator");
  });
});

describe("Auth0", () => {
  test("the user export and then the export of hashes give people who sign in under their old sub", async () => {
    const app = await ownApp();
    const users = jsonLines(
      { user_id: "auth0|65a1", email: "a@example.com", email_verified: true, name: "Ann", multifactor: ["guardian"] },
      { user_id: "auth0|chosen", email: "b@example.com", email_verified: true, given_name: "Bo", family_name: "Lee" },
      { user_id: "google-oauth2|7", email: "c@example.com", blocked: true },
    );
    expect(await upload(app, gzipSync(users))).toMatchObject({ created: 3, lost_second_factors: 1 });
    const identifiers = [{ type: "email", value: "b@example.com", verified: true }];
    const hashes = jsonLines(
      { _id: { $oid: "65a1" }, email: "a@example.com", email_verified: true, passwordHash: HASH },
      { _id: { $oid: "65a2" }, alt_id: "chosen", identifiers, passwordHash: HASH },
    );
    expect(await upload(app, hashes)).toMatchObject({ created: 0, updated: 2, bad: [] });
    expect(await stored(app)).toMatchObject([
      { sub: "auth0|65a1", name: "Ann", hash: HASH },
      { sub: "auth0|chosen", name: "Bo Lee", hash: HASH },
      { sub: "google-oauth2|7", disabled: true },
    ]);
    expect(decodeJwt((await login(app, "b@example.com")).body.data.accessToken).sub).toBe("auth0|chosen");
  });

  test("its CSV loses the apostrophe before each text", async () => {
    const app = await ownApp();
    await upload(app, `user_id,email,name\n"'auth0|1","'+a@example.com","'Ann"\n"'auth0|2","'b@example.com","'Bo"`);
    expect(await stored(app)).toMatchObject([
      { sub: "auth0|1", email: "+a@example.com", name: "Ann" },
      { sub: "auth0|2", email: "b@example.com", name: "Bo" },
    ]);
  });

  test("its bulk format brings Argon2", async () => {
    const app = await ownApp();
    const email = newEmail();
    const custom_password_hash = { algorithm: "argon2", hash: { value: argon2(OLD, cheap) } };
    expect(await upload(app, JSON.stringify([{ email, custom_password_hash }]))).toMatchObject({ created: 1 });
    expect((await login(app, email)).status).toBe(200);
  });
});

test("a Keycloak realm brings ids, hashes and roles, but not Keycloak's own roles", async () => {
  const app = await ownApp();
  const password = (value, data) => ({
    type: "password",
    secretData: JSON.stringify({ value: base64(value), salt: base64(SALT) }),
    credentialData: JSON.stringify({ hashIterations: 1000, additionalParameters: {}, ...data }),
  });
  const additionalParameters = { memory: ["64"], type: ["id"], version: ["1.3"], parallelism: ["1"] };
  const users = [
    [password(pbkdf2("sha256", 64), { algorithm: "pbkdf2-sha256" }), { type: "otp" }],
    [password(pbkdf2("sha1", 64), { algorithm: "pbkdf2" })],
    [
      password(rawArgon2(OLD, { ...cheap, salt: Buffer.from(SALT) }), {
        algorithm: "argon2",
        hashIterations: 1,
        additionalParameters,
      }),
    ],
    [],
  ].map((credentials, at) => ({
    id: `kc-${at}`,
    email: `u${at}@example.com`,
    firstName: "Kim",
    lastName: "Lee",
    emailVerified: true,
    enabled: at < 3,
    credentials,
    realmRoles: ["default-roles-acme", "offline_access", "auditor"],
    clientRoles: { account: ["view-profile"] },
  }));
  const realm = { realm: "acme", clients: [{ id: "c" }], users: [...users, { username: "service-account-api" }] };
  expect(await upload(app, JSON.stringify(realm, null, 2))).toMatchObject({
    created: 4,
    lost_second_factors: 1,
    bad: [{ line: 5, cause: "email is missing" }],
  });
  expect(await stored(app)).toMatchObject(
    users.map(({ id, enabled }) => ({
      sub: id,
      name: "Kim Lee",
      verified: true,
      roles: ["auditor"],
      disabled: !enabled,
    })),
  );
  for (const { email } of users.slice(0, 3)) expect((await login(app, email)).status, email).toBe(200);
  expect(await upload(app, JSON.stringify({ realm: "acme", users }))).toMatchObject({ unchanged: 4, bad: [] });
});

test("someone whose email is not verified signs in on the hosted page with their old password", async () => {
  const app = await logi.app({ directory: "own", allowed_scopes: ["openid", "profile", "email", "roles"] });
  await upload(app, `email,password_hash,id\nkim@example.com,${HASH},41`);
  expect(await hostedClaims(app, "kim@example.com")).toMatchObject({ sub: "41", email_verified: false });
});

test("a dry run of Supabase's users points to --assume-unverified, which excludes --assume-verified", async () => {
  const app = await ownApp();
  const user = { id: "a", aud: "authenticated", email: newEmail(), email_confirmed_at: "2025-03-04 09:00:00+00" };
  const run = (...flags) => command(app, "import-users", saved("supabase.jsonl", jsonLines(user)), ...flags);
  expect((await run("--dry-run")).stderr).toMatch(/Not verified: 0.*add --assume-unverified/s);
  expect(await run("--assume-unverified", "--assume-verified")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cannot be used with"),
  });
  expect(JSON.parse((await run("--assume-unverified", "--json")).stdout)).toMatchObject({ created: 1, unverified: 1 });
});
