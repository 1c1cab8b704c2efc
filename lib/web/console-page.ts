import { redirect } from "next/navigation";
import { cache, type ReactNode } from "react";
import { canDevelop } from "../accounts/roles";
import { findSession } from "../accounts/sessions";
import type { Account } from "../accounts/users";
import { withQuery } from "../platform/http/hosts";
import { CONSOLE_PATH } from "../signin/return-path";
import { currentVisit, type Page, page, type PageContext } from "./page";

export const currentUser: () => Promise<Account | undefined> = cache(
  async () => (await findSession(await currentVisit()))?.user,
);

interface Access {
  role: "user" | "developer";
  /** Where to come back to after signing in. */
  path: (context: PageContext) => string;
}

export function consolePage(
  { role, path }: Access,
  render: (context: PageContext & { user: Account }) => Promise<ReactNode> | ReactNode,
): Page {
  return page(async (context) => {
    const user = await currentUser();
    if (!user) redirect(withQuery("/console/login", { return_to: path(context) }));
    if (role === "developer" && !canDevelop(user)) redirect(CONSOLE_PATH);
    return render({ ...context, user });
  });
}
