import { decodeJwt } from "jose";
import { describe, expect, onTestFinished, test } from "vitest";
import { words } from "../support/agent";
import { answerOf } from "../support/app";
import { runHosted } from "../support/hosts";
import { newEmail, sharedLogi } from "../support/logi";
import { listeningApp } from "../support/logouts";
import { dataOf, merge } from "../support/merging";
import { newOrganization, WITH_ROLES } from "../support/organizations";
import { invite, signUpByInvitation } from "../support/people";

const logi = sharedLogi();
const app = await logi.app(WITH_ROLES);
const create = (fields, to = app) => logi.manage(`POST /applications/${to.id}/organizations`, fields);
const addRole = (to, name, permissions) => logi.manage(`POST /applications/${to.id}/roles`, { name, permissions });

async function listening(fields) {
  const made = await listeningApp(logi, { ...WITH_ROLES, ...fields });
  onTestFinished(made.receiver.stop);
  return made;
}

describe("an organization", () => {
  test("has a slug that is unique in its app, in any case, and by default is made of its name", async () => {
    const [own, other] = await Promise.all([logi.app(), logi.app()]);
    expect((await create({ name: " Café  Müller & Co. " }, own)).body).toMatchObject({
      name: "Café Müller & Co.",
      slug: "cafe-muller-co",
    });
    expect((await create({ name: "Café Müller & Co." }, own)).body.slug).toMatch(/^cafe-muller-co-\w{6}$/);
    expect((await create({ name: "주식회사" }, own)).body.slug).toMatch(/^org-\w{6}$/);
    expect((await create({ name: "A", slug: " Cafe-Muller-CO " }, own)).status).toBe(409);
    expect((await create({ name: "A", slug: "cafe-muller-co" }, other)).status).toBe(201);
    expect((await create({ name: "A", slug: "org_1" }, own)).body.fields.slug).toContain("such as acme-inc");
    expect((await logi.manage(`GET /applications/${own.id}/organizations/CAFE-muller-co`)).status).toBe(200);
    const twins = await Promise.all([1, 2, 3].map(() => create({ name: "B", slug: "twin" }, own)));
    expect(twins.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  });

  test("and its members come in pages", async () => {
    const organization = await newOrganization(logi, app);
    const people = [await organization.member(), await organization.member(), await organization.member()];
    const first = (await organization.call("GET /members?limit=2")).body;
    const rest = (await organization.call(`GET /members?limit=2&cursor=${first.next_cursor}`)).body;
    expect([...first.members, ...rest.members].map(({ email }) => email)).toEqual(
      people.map(({ email }) => email).reverse(),
    );
    expect((await organization.call(`GET /members?q=${people[0].email.toUpperCase()}`)).body.members).toHaveLength(1);
    expect((await organization.call("GET")).body.member_count).toBe(3);
  });

  test("tells its app of each change", async () => {
    const own = await logi.app(WITH_ROLES);
    const organization = await newOrganization(logi, own, { slug: "acme" });
    const person = await organization.member();
    await organization.add(person, "admin");
    await organization.add(person, "ADMIN");
    await organization.call(`DELETE /members/${person.id}`);
    await organization.call("PATCH", { name: "Acme Ltd" });
    await organization.call("DELETE");
    const of = { org_id: organization.id, org_slug: "acme" };
    expect(await dataOf(own, "organization.created")).toEqual([{ ...of, name: organization.name }]);
    expect(await dataOf(own, "organization.member_added")).toMatchObject([
      { ...of, sub: person.id, roles: ["member"] },
    ]);
    expect(await dataOf(own, "organization.member_updated")).toMatchObject([{ roles: ["admin"] }]);
    expect(await dataOf(own, "organization.member_removed")).toMatchObject([{ reason: "removed" }]);
    expect(await dataOf(own, "organization.updated")).toEqual([{ ...of, name: "Acme Ltd" }]);
    expect(await dataOf(own, "organization.deleted")).toHaveLength(1);
  });

  test("ends its tokens and the app's sessions when it is deleted", async () => {
    const own = await listening();
    const organization = await newOrganization(logi, own);
    const person = await organization.member();
    const plain = await own.tokens(person.agent);
    const tokens = await organization.tokens(person);
    await organization.call("DELETE");
    expect((await logi.userinfo(tokens.access_token)).status).toBe(401);
    await own.expectLogouts(tokens);
    expect((await own.refresh(plain.refresh_token)).status).toBe(200);
  });

  test("takes no member of another directory, by its foreign keys", async () => {
    const own = await logi.app({ directory: "own" });
    const [organization, person] = await Promise.all([newOrganization(logi, own), logi.member()]);
    expect((await organization.call(`PUT /members/${person.id}`, {})).status).toBe(404);
    const insert = `INSERT INTO organization_members (organization_id, user_id, app_id, directory_id, roles, role_ids, created_at)
      VALUES ($1, $2, $3, 'shared', '{}', '{}', now())`;
    await expect(logi.sql(insert, organization.id, person.id, own.id)).rejects.toThrow("foreign key");
  });
});

describe("members", () => {
  test("a shared account that has never used the app cannot be pulled in, and looks like none", async () => {
    const [organization, person] = await Promise.all([newOrganization(logi, app), logi.member()]);
    const refused = await organization.call(`PUT /members/${person.id}`, { roles: ["member"] });
    expect([refused.status, refused.body.error_description]).toEqual([404, expect.stringContaining("invite")]);
    expect((await organization.call("PUT /members/usr_nobody", {})).body.error_description).toBe(
      refused.body.error_description,
    );
    await app.tokens(person.agent);
    expect((await organization.call(`PUT /members/${person.id}`, {})).body).toMatchObject({
      sub: person.id,
      roles: ["member"],
    });
    expect((await organization.call(`PUT /members/${person.id}`, { roles: ["nope"] })).body.error).toBe(
      "role_not_found",
    );
  });

  test("leaving ends that organization's tokens and sessions at once, and no others", async () => {
    const own = await listening();
    const [acme, globex] = await Promise.all([newOrganization(logi, own), newOrganization(logi, own)]);
    const person = await acme.member();
    await globex.add(person);
    const inAcme = await acme.tokens(person);
    const inGlobex = await globex.tokens(person);
    expect(decodeJwt(inAcme.id_token).sid).not.toBe(decodeJwt(inGlobex.id_token).sid);

    expect((await acme.onPage(person, `DELETE /members/${person.id}`)).status).toBe(204);
    expect((await logi.userinfo(inAcme.access_token)).status).toBe(401);
    await own.expectLogouts(inAcme);
    expect((await own.refresh(inGlobex.refresh_token)).status).toBe(200);
    await acme.add(person);
    expect((await own.refresh(inAcme.refresh_token)).body.error).toBe("invalid_grant");
  });

  test("losing a role shows at once, and logs out the sign-ins that were told it", async () => {
    const own = await listening();
    const organization = await newOrganization(logi, own);
    const person = await organization.member("admin");
    const tokens = await organization.tokens(person);
    await organization.add(person, "member");
    expect((await logi.userinfo(tokens.access_token)).body.roles).toEqual(["member"]);
    await own.expectLogouts(tokens);
  });

  test("the last owner cannot leave, step down or delete their account, even when two try at once", async () => {
    const organization = await newOrganization(logi, app);
    const owners = [await organization.member("owner"), await organization.member("owner")];
    await organization.member();
    const replies = await Promise.all(owners.map((each) => organization.onPage(each, `DELETE /members/${each.id}`)));
    expect(replies.map(({ status }) => status).sort()).toEqual([204, 409]);
    const last = owners[replies.findIndex(({ status }) => status === 409)];
    expect((await organization.call(`PUT /members/${last.id}`, { roles: ["admin"] })).body.reason).toBe("last_owner");
    expect((await last.api("DELETE /me")).body.error_description).toContain(organization.name);
  });

  test("an admin neither makes nor touches an owner, a member manages nobody, and nobody adds outright", async () => {
    const [organization, other] = await Promise.all([newOrganization(logi, app), newOrganization(logi, app)]);
    const owner = await organization.member("owner");
    const admin = await organization.member("admin");
    const member = await organization.member();
    const outsider = await other.member();
    const status = async (...call) => (await organization.onPage(...call)).status;
    expect(await status(admin, `PUT /members/${admin.id}`, { roles: ["owner"] })).toBe(403);
    expect(await status(admin, `PUT /members/${owner.id}`, { roles: ["member"] })).toBe(403);
    expect(await status(admin, `DELETE /members/${owner.id}`)).toBe(403);
    expect(await status(admin, "POST /invitations", { email: newEmail(), roles: ["owner"] })).toBe(403);
    expect(await status(member, `DELETE /members/${admin.id}`)).toBe(403);
    expect(await status(member, "GET /members")).toBe(403);
    expect(await status(owner, `PUT /members/${outsider.id}`, {})).toBe(404);
    expect(await status(owner, "PATCH", { slug: "other" })).toBe(403);
    expect(await status(admin, `PUT /members/${member.id}`, { roles: ["admin"] })).toBe(200);
  });
});

describe("invitations", () => {
  const inviteTo = (organization, fields) =>
    invite(logi, { route: `POST ${organization.path}/invitations`, ...fields });

  test("someone new signs up by the link, and has its roles there and not in the app", async () => {
    const own = await logi.app(WITH_ROLES);
    await addRole(own, "billing", ["pay"]);
    const organization = await newOrganization(logi, own);
    const person = await signUpByInvitation(logi, await inviteTo(organization, { roles: ["owner", "billing"] }));
    expect(await organization.claims(person)).toMatchObject({ roles: ["owner", "billing"], permissions: ["pay"] });
    expect(decodeJwt((await own.tokens(person.agent, { scope: "openid roles" })).id_token).roles).toEqual([]);
    expect((await logi.manage("GET /admin/invitations")).body.invitations.map(({ email }) => email)).not.toContain(
      person.email,
    );
  });

  test("signing in accepts none by itself; the page asks", async () => {
    const [organization, person] = await Promise.all([newOrganization(logi, app), logi.member()]);
    await inviteTo(organization, { email: person.email });
    const agent = logi.agent();
    await agent.signIn(person);
    await app.tokens(agent);
    expect((await organization.call("GET /members")).body.members).toEqual([]);
    const page = await agent.open(app.request({ organization: organization.slug }).url);
    expect(words(page)).toContain("Accept the invitation");
    expect(answerOf(await agent.submit(page, { organization: organization.id }))).toHaveProperty("code");
  });

  test("one lapses with its sender's role, and none brings back someone who has been removed", async () => {
    const organization = await newOrganization(logi, app);
    const admin = await organization.member("admin");
    const member = await organization.member();
    const waiting = async () => (await organization.call("GET /invitations")).body.invitations.length;
    await organization.onPage(admin, "POST /invitations", { email: newEmail() });
    await inviteTo(organization, { email: member.email, roles: ["admin"] });
    expect(await waiting()).toBe(2);
    await organization.add(admin, "member");
    await organization.call(`DELETE /members/${member.id}`);
    expect(await waiting()).toBe(0);
  });
});

describe("in a merge", () => {
  test("memberships are united, and a reversal gives each account its own again", async () => {
    const [acme, globex] = await Promise.all([newOrganization(logi, app), newOrganization(logi, app)]);
    const survivor = await acme.member("member");
    const absorbed = await acme.member("owner");
    await globex.add(absorbed, "admin");
    const { identity_link_id } = (await merge(survivor, absorbed)).body;
    expect((await acme.claims(survivor)).roles).toEqual(["owner", "member"]);
    const inGlobex = await globex.tokens(survivor);
    expect((await globex.call(`GET /members/${absorbed.id}`)).body.user_id).toBe(survivor.id);

    await logi.admin("reverse-merge", identity_link_id, "--reason", "A mistake");
    const rolesIn = async (organization) =>
      Object.fromEntries(
        (await organization.call("GET /members")).body.members.map((each) => [each.user_id, each.roles]),
      );
    expect(await rolesIn(acme)).toEqual({ [survivor.id]: ["member"], [absorbed.id]: ["owner"] });
    expect(await rolesIn(globex)).toEqual({ [absorbed.id]: ["admin"] });
    expect((await logi.userinfo(inGlobex.access_token)).status).toBe(401);
  });

  test("someone who was removed does not come back by their domain in another account", async () => {
    const organization = await newOrganization(logi, app);
    const domain = `${organization.slug}.example`;
    await organization.prove(domain, { autoJoin: true });
    const [work, home] = await Promise.all([logi.member({ email: `kim@${domain}` }), logi.member()]);
    expect((await organization.claims(work)).roles).toEqual(["member"]);
    await organization.call(`DELETE /members/${work.id}`);
    await merge(home, work);
    const page = await home.agent.open(app.request({ organization: organization.id }).url);
    expect(words(page)).toContain("You are not in this organization");
  });
});

test("the CLI creates, fills, changes and deletes one", async () => {
  const [own, person] = await Promise.all([logi.app(), logi.member()]);
  await own.tokens(person.agent);
  const env = { LOGI_API_URL: logi.api, LOGI_API_KEY: await logi.createKey(await logi.createUser("admin")) };
  const run = (...args) => runHosted(["orgs", ...args, "--app", own.id], { cwd: logi.cwd, env });
  expect((await run("create", "Acme Inc")).stdout).toMatch(/slug +acme-inc/);
  expect((await run("add", "acme-inc", person.id, "--role", "admin", "--role", "user")).stdout).toContain(
    "admin, user",
  );
  expect((await run("members", "acme-inc")).stdout).toContain(person.email);
  expect((await run("invite", "acme-inc", newEmail())).stdout).toContain("as member");
  await run("edit", "acme-inc", "--require-mfa");
  await run("edit", "acme-inc", "--slug", "acme");
  expect((await run("remove", "acme", person.id)).stdout).toBe(`${person.id} is no longer in acme.\n`);
  expect(JSON.parse((await run("list", "--json")).stdout)).toMatchObject([
    { slug: "acme", require_mfa: true, member_count: 0 },
  ]);
  await run("delete", "acme");
  expect(await run("show", "acme")).toMatchObject({ code: 1, stderr: expect.stringContaining("no such organization") });
});
