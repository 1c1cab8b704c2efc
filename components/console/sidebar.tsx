import { House } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { canDevelop } from "@/lib/accounts/roles";
import type { Account } from "@/lib/accounts/users";
import { HOME_PATH } from "@/lib/apps/client-ids";
import { DOCS_PATH } from "@/lib/manual/paths";
import { config } from "@/lib/platform/config/config";
import { urlOn } from "@/lib/platform/http/hosts";
import { CONSOLE_PATH } from "@/lib/signin/return-path";
import { Logo } from "../ui/logo";
import { AttentionCount } from "./attention";
import { NAV_ITEM } from "./nav-item";
import { NavLink } from "./nav-link";
import { type NavGroup, navigationFor } from "./navigation";
import { ConsoleSearch } from "./search/console-search";
import { UserMenu } from "./user-menu";

const ITEM = `${NAV_ITEM} md:h-8`;
const ICON = "size-4 max-md:hidden";

function Group({ title, entries }: NavGroup): ReactNode {
  return (
    <div role="group" aria-label={title} className="flex gap-px max-md:ml-1 max-md:border-l max-md:pl-1 md:flex-col">
      <span aria-hidden className="mt-3.5 mb-1 px-2.5 text-xs font-medium text-muted max-md:hidden">
        {title}
      </span>
      {entries.map(({ label, icon: Icon, href, section, except }) => (
        <NavLink key={href} href={href} section={section} except={except} className={ITEM}>
          <Icon className={ICON} />
          {label}
        </NavLink>
      ))}
    </div>
  );
}

function Resources(): ReactNode {
  const links = {
    Docs: DOCS_PATH,
    ...(config().demo && { Demo: "/demo" }),
    OpenAPI: urlOn("api", "/api/v1/openapi.json"),
    "Error reference": urlOn("api", "/oauth/errors"),
  };
  return (
    <div
      role="group"
      aria-label="Resources"
      className="flex items-center gap-x-3 px-2.5 text-xs text-muted md:mt-auto md:flex-wrap md:pt-4"
    >
      {Object.entries(links).map(([label, href]) => (
        <a
          key={label}
          href={href}
          target="_blank"
          rel="noreferrer"
          className="rounded-sm py-1 whitespace-nowrap hover:text-ink"
        >
          {label}
        </a>
      ))}
    </div>
  );
}

/** A column on a wide screen, and a bar along the top on a narrow one. Its groups are in navigation.ts. */
export function Sidebar({ user }: { user: Account }): ReactNode {
  const isDeveloper = canDevelop(user);
  return (
    <header className="flex flex-wrap items-center gap-2 p-3 md:sticky md:top-0 md:h-dvh md:flex-col md:flex-nowrap md:items-stretch">
      <Link
        href={isDeveloper ? HOME_PATH : CONSOLE_PATH}
        prefetch={false}
        className="mr-auto flex rounded-lg px-2.5 md:py-2.5"
      >
        <Logo />
      </Link>
      {isDeveloper && <ConsoleSearch />}
      <nav
        aria-label="Console"
        className="relative flex w-full overflow-auto *:shrink-0 max-md:order-last max-md:scroll-px-24 md:flex-1 md:flex-col"
      >
        {isDeveloper && (
          <NavLink href={HOME_PATH} className={ITEM}>
            <House className={ICON} />
            Home
            <AttentionCount />
          </NavLink>
        )}
        {navigationFor(user).map((group) => (
          <Group key={group.title} {...group} />
        ))}
        <Resources />
      </nav>
      <UserMenu name={user.name} email={user.email ?? ""} role={user.role} />
    </header>
  );
}
