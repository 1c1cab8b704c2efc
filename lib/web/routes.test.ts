import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { kindOf } from "./routes";

test("every route handler in app/ is known as an endpoint, and every page as a page", () => {
  const files = readdirSync(new URL("../../app", import.meta.url), { recursive: true });
  const routes = files.map((file) => /^(.*?)\/?(page\.tsx|route\.ts)$/.exec(file)).filter(Boolean);
  expect(routes.length).toBeGreaterThan(40);
  for (const [file, folder, name] of routes) {
    expect(kindOf(`/${folder.replace("[id]", "x")}`) === "page", file).toBe(name === "page.tsx");
  }
});
