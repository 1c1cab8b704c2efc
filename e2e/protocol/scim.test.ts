import { describe, expect, test } from "vitest";
import { newEmail, sharedLogi } from "../support/logi";
import { newOrganization, WITH_ROLES } from "../support/organizations";
import { ENTERPRISE, GROUP, patchOf, provisionerOf, refusalIn, USER } from "../support/scim";

const logi = sharedLogi();
const app = await logi.app(WITH_ROLES);

async function customer() {
  const organization = await newOrganization(logi, app);
  const members = async () => (await organization.call("GET /members")).body.members;
  return { organization, members, scim: await provisionerOf(logi, organization) };
}

const idsIn = ({ Resources }) => Resources.map(({ id }) => id);
const membersOf = ({ members }) => members.map(({ value }) => value);

test("a conversation in the shape of Entra's", async () => {
  const { scim, members } = await customer();
  const email = newEmail();
  const probe = await scim.call("GET /Users", undefined, { aadOptscim062020: "", filter: 'userName eq "7e1c-44"' });
  expect(probe.headers["content-type"]).toBe("application/scim+json");
  expect(probe.body).toEqual({
    schemas: ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
    totalResults: 0,
    startIndex: 1,
    itemsPerPage: 0,
    Resources: [],
  });

  const sent = {
    externalId: "hkim",
    userName: "HKim@acme.onmicrosoft.com",
    active: true,
    emails: [{ primary: true, type: "work", value: email.toUpperCase() }],
    name: { formatted: "Haneul Kim", familyName: "Kim", givenName: "Haneul" },
    [ENTERPRISE]: { department: "Sales" },
  };
  const created = await scim.call("POST /Users", {
    schemas: [USER, ENTERPRISE],
    ...sent,
    meta: { resourceType: "User" },
    roles: [],
    title: null,
  });
  const user = created.body;
  expect([created.status, created.headers.location]).toEqual([201, `${scim.base_url}/Users/${user.id}`]);
  expect(user).toEqual({ schemas: [USER, ENTERPRISE], id: user.id, ...sent, groups: [], meta: user.meta });
  expect(await members()).toMatchObject([{ email, name: "Haneul Kim", roles: ["member"] }]);
  for (const filter of [
    'userName eq "hkim@ACME.onmicrosoft.com"',
    "externalId eq hkim",
    `emails[type eq "work"].value eq "${email}"`,
  ])
    expect(idsIn(await scim.find("Users", filter)), filter).toEqual([user.id]);

  const boss = await scim.user();
  await scim.patch(
    user,
    { op: "Replace", path: "name.familyName", value: "Lee" },
    { op: "Add", path: 'phoneNumbers[type eq "mobile"].value', value: "555 0100" },
    { op: "Replace", path: 'addresses[type eq "work"].Formatted', value: "Room 4" },
    { op: "Add", path: 'roles[primary eq "True"].value', value: "Reader" },
    { op: "Add", path: `${ENTERPRISE}:manager`, value: boss.id },
    { op: "Remove", path: `${ENTERPRISE}:department` },
    { op: "Add", path: "urn:ietf:params:scim:schemas:extension:Acme:2.0:User:badge", value: "7" },
    { op: "replace", value: { displayName: "Sky Lee", "name.givenName": "Sky", [`${ENTERPRISE}:employeeNumber`]: 12 } },
  );
  expect(await scim.read(user)).toEqual({
    ...user,
    displayName: "Sky Lee",
    name: { formatted: "Haneul Kim", familyName: "Lee", givenName: "Sky" },
    phoneNumbers: [{ type: "mobile", value: "555 0100" }],
    addresses: [{ type: "work", formatted: "Room 4" }],
    roles: [{ primary: true, value: "Reader" }],
    [ENTERPRISE]: { manager: { value: boss.id }, employeeNumber: "12" },
    meta: { ...user.meta, lastModified: expect.any(String) },
  });
  expect(idsIn(await scim.find("Users", `id eq "${user.id}" and manager eq "${boss.id}"`))).toEqual([user.id]);
  expect(await members()).toContainEqual(expect.objectContaining({ email, name: "Sky Lee" }));

  const group = (await scim.call("POST /Groups", { schemas: [GROUP], externalId: "8aa1", displayName: "Sales" })).body;
  const both = [user, boss].map(({ id }) => ({ $ref: null, value: id }));
  expect((await scim.patch(group, { op: "Add", path: "members", value: both })).status).toBe(204);
  await scim.patch(group, { op: "Replace", path: "displayName", value: "Sales, Seoul" });
  const query = { excludedAttributes: "members", filter: 'displayName eq "sales, seoul"' };
  expect((await scim.call("GET /Groups", undefined, query)).body.Resources).toEqual([
    { schemas: [GROUP], id: group.id, externalId: "8aa1", displayName: "Sales, Seoul", meta: expect.any(Object) },
  ]);
  await scim.patch(group, { op: "Remove", path: "members", value: [both[1]] });
  expect(membersOf(await scim.read(group))).toEqual([user.id]);
  expect((await scim.find("Groups", `id eq "${group.id}" and members eq "${user.id}"`)).totalResults).toBe(1);
  expect((await scim.find("Groups", `id eq "${group.id}" and members[value eq "${boss.id}"]`)).totalResults).toBe(0);

  expect((await scim.patch(user, { op: "Replace", path: "active", value: "False" })).body.active).toBe(false);
  expect(await members()).toHaveLength(1);
  expect((await scim.find("Users", 'externalId eq "hkim"')).Resources).toMatchObject([{ active: false }]);
  for (const resource of [user, group]) {
    expect((await scim.remove(resource)).status).toBe(204);
    expect(await scim.read(resource)).toMatchObject({ status: "404" });
  }
});

test("a conversation in the shape of Okta's, whose password is kept nowhere", async () => {
  const { scim, members } = await customer();
  const email = newEmail();
  const password = `pw-${newEmail()}`;
  const asked = { filter: `userName eq "${email}"`, startIndex: 1, count: 100 };
  expect((await scim.call("GET /Users", undefined, asked)).body.totalResults).toBe(0);
  const user = await scim.user(email, {
    name: { givenName: "Mina", middleName: "", familyName: "Park" },
    emails: [{ primary: true, value: email, type: "work" }],
    locale: "en-US",
    externalId: "00u1",
    groups: [],
    password,
    active: true,
  });
  expect(refusalIn(await scim.call("POST /Users", { userName: email.toUpperCase() }))).toEqual([
    409,
    "uniqueness",
    "another user has that userName",
  ]);

  const whole = { ...(await scim.read(user)), locale: undefined, name: { givenName: "Mina", familyName: "Cho" } };
  const replaced = await scim.call(`PUT /Users/${user.id}`, whole);
  expect(replaced.body).toEqual({ ...whole, meta: expect.any(Object) });
  expect(await members()).toMatchObject([{ email, name: "Mina Cho" }]);
  expect((await scim.patch(user, { op: "replace", value: { password } })).status).toBe(200);
  await scim.find("Users", `password eq "${password}"`);

  const other = await scim.user();
  const group = await scim.group();
  await scim.patch(group, { op: "replace", value: { id: group.id, displayName: "Support" } });
  await scim.patch(group, { op: "replace", path: "members", value: [{ value: other.id, display: other.userName }] });
  await scim.patch(
    group,
    { op: "remove", path: `members[value eq "${other.id}"]` },
    { op: "add", path: "members", value: [{ value: user.id, display: email }] },
  );
  expect(await scim.read(group)).toMatchObject({
    displayName: "Support",
    members: [{ value: user.id, display: email }],
  });
  expect((await scim.read(user)).groups).toEqual([{ value: group.id, display: "Support" }]);
  const put = (members) => scim.call(`PUT /Groups/${group.id}`, { schemas: [GROUP], displayName: "Help", members });
  expect(membersOf((await put([{ value: other.id }, { value: "gone" }])).body)).toEqual([other.id]);
  expect((await scim.problems())[0]).toMatchObject({ status: 200, cause: "members_skipped" });
  expect(membersOf((await put(undefined)).body)).toEqual([other.id]);
  expect(membersOf((await put([])).body)).toEqual([]);

  expect((await scim.patch(user, { op: "replace", value: { active: false } })).body.active).toBe(false);
  expect((await scim.call(`PUT /Users/${user.id}`, { userName: email })).body.active).toBe(false);
  expect((await scim.call(`PUT /Users/${user.id}`, whole)).body.active).toBe(true);
  const stored = await logi.sql(
    `SELECT t::text FROM scim_users t UNION ALL SELECT t::text FROM scim_requests t
     UNION ALL SELECT password_hash FROM users JOIN scim_users s ON s.user_id = users.id WHERE s.id = $1`,
    user.id,
  );
  expect(stored.at(-1)).toEqual({ t: null });
  expect(JSON.stringify(stored) + logi.output()).not.toContain(password);
});

describe("reading", async () => {
  const { scim } = await customer();
  const kim = await scim.user("CORP\\kim", {
    title: "100% Lead",
    name: { givenName: "Kim" },
    emails: [
      { type: "work", value: "kim@corp.test" },
      { type: "home", value: "kim@home.test" },
    ],
  });
  const lee = await scim.user("lee@corp.test", { active: false, externalId: "Lee" });
  const group = await scim.group(kim);

  test.each([
    ['userName eq "corp\\\\KIM"', [kim]],
    [`${USER}:USERNAME Sw "LEE"`, [lee]],
    ['externalId eq "lee"', []],
    ['externalId ne "Lee"', [kim]],
    ['title co "0% l"', [kim]],
    ['title co "_"', []],
    ['not (title eq "x")', [kim, lee]],
    ["name pr", [kim]],
    ['emails ew "@home.test"', [kim]],
    ['emails[type eq "work"].value eq "kim@home.test"', []],
    ['emails.type eq "work" and emails.value eq "KIM@home.test"', [kim]],
    ['active eq false or title pr and name.givenName eq "x"', [lee]],
    ['(active eq false or title pr) and name.givenName eq "kim"', [kim]],
    ['meta.lastModified gt "2020-01-01T00:00:00+09:00"', [kim, lee]],
    [`groups.value eq "${group.id}"`, [kim]],
    [`userName eq "' OR true --"`, []],
  ])("the filter %s", async (filter, users) => {
    expect(idsIn(await scim.find("Users", filter))).toEqual(users.map(({ id }) => id));
  });

  test.each([
    ["userName", "must be followed by"],
    ['userName eq "a', "not a JSON string"],
    ['userName eq "\\u0000"', "not a JSON string"],
    ["(userName pr", "a ) is missing"],
    ["userName pr title pr", "must be joined"],
    ['shoeSize eq "4"', "no attribute shoesize"],
    ['active gt "a"', "cannot be compared"],
    ['meta.created gt "yesterday"', "cannot be compared"],
    ["(".repeat(300), "too long"],
  ])("the filter %.30s is refused", async (filter, why) => {
    expect(await scim.find("Users", filter)).toMatchObject({
      status: "400",
      scimType: "invalidFilter",
      detail: expect.stringContaining(why),
    });
  });

  test("attributes, excludedAttributes and .search", async () => {
    expect(await scim.read(kim, { attributes: `${USER}:userName, Emails.Value` })).toEqual({
      schemas: [USER],
      id: kim.id,
      userName: "CORP\\kim",
      emails: [{ value: "kim@corp.test" }, { value: "kim@home.test" }],
    });
    const without = await scim.read(kim, { excludedAttributes: "id,emails,meta,groups,name" });
    expect(Object.keys(without).sort()).toEqual(["active", "id", "schemas", "title", "userName"]);
    const search = { filter: "userName pr", startIndex: 2, count: 1, attributes: ["active"] };
    expect((await scim.call("POST /Users/.search", search)).body).toMatchObject({
      totalResults: 2,
      Resources: [{ id: lee.id, active: false }],
    });
  });

  test("discovery", async () => {
    expect((await scim.call("GET /ServiceProviderConfig")).body.patch).toEqual({ supported: true });
    expect(idsIn((await scim.call("GET /resourcetypes/")).body)).toEqual(["User", "Group"]);
    expect(idsIn((await scim.call("GET /Schemas")).body)).toEqual([USER, GROUP, ENTERPRISE]);
    expect((await scim.call(`GET /Schemas/${USER}`)).body.attributes[0]).toMatchObject({
      name: "userName",
      required: true,
    });
    expect((await scim.call(`GET /Schemas/${GROUP}`)).body.attributes[1]).toMatchObject({
      name: "members",
      mutability: "readWrite",
      subAttributes: [
        { name: "value", mutability: "immutable" },
        { name: "display", mutability: "readOnly" },
      ],
    });
  });

  test.each([
    [{ op: "replace", path: "active", value: "no" }, "invalidValue", "active"],
    [{ op: "replace", value: { active: null } }, "invalidValue", "active"],
    [{ op: "remove", path: "active" }, "invalidValue", "active"],
    [{ op: "remove", path: "userName" }, "invalidValue", "value"],
    [{ op: "remove" }, "noTarget", "no_target"],
    [{ op: "move", path: "title" }, "invalidSyntax", "syntax"],
    [{ op: "add", path: "emails[", value: "a" }, "invalidPath", "path"],
    [{ op: "add", path: "groups", value: [{ value: "g" }] }, "mutability", "path"],
    [{ op: "remove", path: `${USER}:Groups[value eq "g"]` }, "mutability", "path"],
    [{ op: "replace", path: "id", value: "other" }, "mutability", "path"],
    [{ op: "replace", path: "meta.created", value: "2020-01-01T00:00:00Z" }, "mutability", "path"],
    [{ op: "remove", path: USER }, "invalidPath", "path"],
    [{ op: "add", path: "title", value: { a: 1 } }, "invalidValue", "value"],
    [{ op: "replace", path: "userName", value: "corp\\kim" }, "uniqueness", "user_taken"],
    [{ op: "add", path: "emails", value: [{ value: "kim@corp.test", primary: true }] }, "uniqueness", "address_taken"],
  ])("%j changes nothing, and is in the log", async (operation, scimType, cause) => {
    const reply = await scim.patch(lee, { op: "add", path: "nickName", value: "L" }, operation);
    expect(reply.body.scimType).toBe(scimType);
    expect(await scim.read(lee)).toEqual(lee);
    expect((await scim.problems())[0]).toMatchObject({
      request_id: reply.headers["x-logi-request-id"],
      method: "PATCH",
      path: `/Users/${lee.id}`,
      status: reply.status,
      cause,
      detail: reply.body.detail,
      diagnosis: expect.any(String),
      docs_url: expect.stringMatching(/\/docs\/\w+\/(scim|provisioning)/),
    });
  });

  test.each([
    ["POST /Users", { userName: "nobody" }, 400, "no_address"],
    ["POST /Users", [], 400, "syntax"],
    ["POST /Groups", { displayName: group.displayName.toUpperCase() }, 409, "group_taken"],
    ["POST /Bulk", {}, 501, "unsupported"],
    ["GET /scim/Users", undefined, 404, "no_route"],
    ["DELETE /Users", undefined, 405, "no_route"],
  ])("%s %j is refused", async (route, json, status, cause) => {
    expect((await scim.call(route, json)).body.status).toBe(String(status));
    expect((await scim.problems())[0]).toMatchObject({ status, cause });
  });
});

test("pages cover every user once, across blocks and after deletions, and a large group's members come in pages", async () => {
  const { scim, organization } = await customer();
  const first = await scim.user();
  const group = await scim.group();
  // As 1,199 more requests would leave them.
  await logi.sql(
    `WITH more AS (
       INSERT INTO scim_users SELECT id || n, scope, organization_id, directory_id, user_id, 1 + n / 500, n, NULL, n, n,
         '{}', true, attributes, now(), now() FROM scim_users, generate_series(1, 1199) n WHERE id = $1)
     INSERT INTO scim_user_blocks VALUES ($2, 1, $2, 500), ($2, 2, $2, 500), ($2, 3, $2, 200)
     ON CONFLICT (scope, block) DO UPDATE SET size = 500`,
    first.id,
    organization.id,
  );
  await scim.remove(first);
  await logi.sql("DELETE FROM scim_users WHERE id = ANY($1)", [`${first.id}600`, `${first.id}601`]);
  const last = await scim.user();
  const page = async (query) => (await scim.call("GET /Users", undefined, { attributes: "id", ...query })).body;
  const ids = [];
  for (let startIndex = 1; startIndex < 1400; startIndex += 166)
    ids.push(...idsIn(await page({ startIndex, count: 166 })));
  expect([ids.length, new Set(ids).size]).toEqual([1198, 1198]);
  expect(ids).toContain(last.id);
  expect(await page({ count: -1, startIndex: -5 })).toMatchObject({ totalResults: 1198, startIndex: 1, Resources: [] });
  expect((await page({ count: 5000 })).itemsPerPage).toBe(200);

  await scim.join(group, ...ids.map((id) => ({ id })));
  expect(await scim.read(group)).not.toHaveProperty("members");
  const some = membersOf(await scim.read(group, { membersAfter: "0" }));
  const rest = membersOf(await scim.read(group, { membersAfter: some.at(-1) }));
  expect([...some, ...rest]).toEqual(ids.toSorted());
});

test("read-only attributes inside a value are passed over", async () => {
  const { scim } = await customer();
  const user = await scim.user();
  const value = { id: "other", meta: {}, groups: [{ value: "g" }], title: "Chef" };
  expect((await scim.patch(user, { op: "replace", value })).body).toMatchObject({
    id: user.id,
    groups: [],
    title: "Chef",
  });
});

test.each([
  { op: "remove", path: ENTERPRISE },
  { op: "replace", value: { [ENTERPRISE]: null } },
])("%j takes away the whole extension, and nothing else", async (operation) => {
  const { scim } = await customer();
  const user = await scim.user(newEmail(), { title: "Chef", [ENTERPRISE]: { department: "Sales", manager: "7" } });
  expect(user[ENTERPRISE]).toEqual({ department: "Sales", manager: { value: "7" } });
  const { body } = await scim.patch(user, operation);
  expect([body.schemas, body[ENTERPRISE], body.title]).toEqual([[USER], undefined, "Chef"]);
});

test("requests that arrive together make one user", async () => {
  const { scim } = await customer();
  const userName = newEmail();
  const replies = await Promise.all([1, 2, 3, 4].map(() => scim.call("POST /Users", { userName })));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
});

test("one organization's token reads and changes nothing of another's", async () => {
  const [acme, globex] = await Promise.all([customer(), customer()]);
  const user = await acme.scim.user();
  const group = await acme.scim.group(user);
  const before = await Promise.all([acme.scim.read(user), acme.scim.read(group), acme.members()]);

  const body = { userName: "a@example.com", displayName: "a", ...patchOf({ op: "add", value: { active: false } }) };
  for (const path of [`/Users/${user.id}`, `/Groups/${group.id}`]) {
    for (const method of ["GET", "PUT", "PATCH", "DELETE"]) {
      const reply = await globex.scim.call(`${method} ${path}`, method.startsWith("P") ? body : undefined);
      expect(reply.status, `${method} ${path}`).toBe(404);
    }
  }
  for (const type of ["Users", "Groups"]) {
    for (const filter of ["", "id pr or id pr"]) expect((await globex.scim.find(type, filter)).totalResults).toBe(0);
  }
  const own = await globex.scim.group();
  expect(refusalIn(await globex.scim.join(own, user))[2]).toContain("not the id of a user");
  await globex.scim.remove(await globex.scim.user(user.userName));
  expect(await Promise.all([acme.scim.read(user), acme.scim.read(group), acme.members()])).toEqual(before);
  expect(await acme.scim.problems()).toEqual([]);
});

test("a token is shown once, listed with its last use, bounded, and dead once revoked", async () => {
  const { scim, organization } = await customer();
  const listed = async () => (await organization.call("GET /scim_tokens")).body.scim_tokens;
  expect([scim.token, scim.base_url]).toEqual([expect.stringMatching(/^logi_scim_[\w-]{43}$/), `${logi.api}/scim/v2`]);
  expect(await listed()).toMatchObject([{ prefix: scim.token.slice(0, 14), last_used_at: null }]);
  await scim.find("Users", `userName eq "${scim.token}"`);
  expect(await listed()).toMatchObject([{ last_used_at: expect.any(String) }]);
  const stored = await logi.sql("SELECT t::text FROM scim_tokens t UNION ALL SELECT t::text FROM scim_requests t");
  expect(JSON.stringify(stored) + logi.output()).not.toContain(scim.token.slice(14));
  expect((await logi.manage("GET /me", undefined, scim.token)).status).toBe(401);

  for (let made = 1; made < 10; made++) await organization.call("POST /scim_tokens");
  expect((await organization.call("POST /scim_tokens")).body.error_description).toContain("at most 10");
  await organization.call(`DELETE /scim_tokens/${scim.id}`);
  expect(refusalIn(await scim.call("GET /Users"))).toEqual([401, undefined, "the SCIM token has been revoked"]);
  expect(await scim.problems()).toMatchObject([{ cause: "token_revoked" }]);
  for (const authorization of [undefined, `Bearer ${logi.adminKey}`]) {
    const reply = await logi.send("/scim/v2/Users", { headers: { authorization } });
    expect([reply.body.status, reply.headers["www-authenticate"]]).toEqual(["401", 'Bearer realm="logi"']);
  }
});
