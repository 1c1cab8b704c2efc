import { execFile } from "node:child_process";
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as client from "openid-client";
import { expect, onTestFinished, test } from "vitest";
import { words } from "../support/agent";
import { CALLBACK } from "../support/app";
import { newEmail, PASSWORD, startLogi } from "../support/logi";
import { cleanEnvironment, newFolder, ROOT } from "../support/process";
import { beginSignIn, discover } from "../support/stock-client";

const npm = async (cwd, ...args) =>
  (await promisify(execFile)("npm", args, { cwd, env: cleanEnvironment(), maxBuffer: 1e8 })).stdout;

/** As an app would: typed under Node's own resolution, and run where only jose is installed beside it. */
async function checkKit(cwd) {
  const app = newFolder();
  onTestFinished(() => rmSync(app, { recursive: true, force: true }));
  for (const path of ["logi/package.json", "logi/dist", "jose"])
    cpSync(join(cwd, "node_modules", path), join(app, "node_modules", path), { recursive: true });
  writeFileSync(
    join(app, "app.mts"),
    `import { logiProvider } from "logi/rp";
     // @ts-expect-error it has types, so a missing secret is seen
     console.log(logiProvider({ issuer: "https://id.example", clientId: "a" }).wellKnown);`,
  );
  const node = async (...args) => (await promisify(execFile)(process.execPath, args, { cwd: app })).stdout;
  await node(join(ROOT, "node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", "app.mts");
  expect(await node("app.mjs")).toBe("https://id.example/.well-known/openid-configuration\n");
}

test(
  "the packed package installs in an empty folder, where npx logi start runs the main job",
  { timeout: 600_000 },
  async () => {
    const cwd = newFolder();
    onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
    const tarball = (await npm(ROOT, "pack", "--silent", "--pack-destination", cwd)).trim();
    writeFileSync(join(cwd, "package.json"), "{}");
    await npm(cwd, "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);

    await checkKit(cwd);

    // The guide to production installs it in a home folder.
    const logi = await startLogi({
      embedded: true,
      cwd,
      env: { HOME: cwd },
      command: ["npx", "--no", "logi", "start"],
    });
    try {
      const agent = logi.agent();
      const email = newEmail();
      const console = await agent.submit(await agent.open(logi.setupLink()), { email, password: PASSWORD });
      expect(words(console)).toContain("Create app");
      const [asset] = /\/_next\/static\/[^"]+\.css/.exec(console.text);
      expect((await agent.send(logi.start + asset)).status).toBe(200);
      expect(words(await agent.open(`${logi.start}/demo`))).toContain("Sign in with logi");
      for (const page of ["/docs", "/docs/reference/api/apps", "/docs/about", "/docs/changelog", "/docs/security"])
        expect((await agent.send(logi.api + page)).status, page).toBe(200);

      const json = { application: { name: "Packed", redirect_uris: [CALLBACK] } };
      const created = await agent.send(`${logi.start}/console/api/applications`, {
        json,
        headers: { origin: logi.start },
      });
      const config = await discover(
        logi.api,
        created.body.client_id,
        client.ClientSecretBasic(created.body.client_secret),
      );
      const signIn = await beginSignIn(config, { redirect_uri: CALLBACK });
      const back = await agent.submit(await agent.open(signIn.url), { decision: "allow" });
      expect((await signIn.finish(back.location)).claims().email).toBe(email);
      expect(logi.output()).not.toMatch(/"level":"error"|ERROR|Next\.js/);
    } finally {
      await logi.stop("SIGTERM", { group: false });
    }
    expect(existsSync(join(logi.dataDir, "postgres/postmaster.pid"))).toBe(false);
  },
);
