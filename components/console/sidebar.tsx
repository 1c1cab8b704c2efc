import { ArrowUpRight, BookOpen, LayoutGrid, type LucideIcon, Play, Radar } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import type { Account } from "@/lib/accounts/users";
import { config } from "@/lib/platform/config/config";
import { urlOn } from "@/lib/platform/http/hosts";
import { CONSOLE_PATH } from "@/lib/signin/return-path";
import { Logo } from "../ui/logo";
import { UserMenu } from "./user-menu";

const ITEM = "flex h-9 items-center gap-2.5 rounded-lg px-2.5 font-medium whitespace-nowrap";

function Resource({ icon: Icon, href, children }: { icon: LucideIcon; href: string; children: string }): ReactNode {
  return (
    <a
      href={href}
      target="_blank"
      rel="noreferrer"
      className={`group text-muted hover:bg-sunken hover:text-ink ${ITEM}`}
    >
      <Icon className="size-4 max-md:hidden" />
      {children}
      <ArrowUpRight className="ml-auto size-3.5 opacity-0 group-hover:opacity-100 max-md:hidden" />
    </a>
  );
}

/** A column on a wide screen, and a bar along the top on a narrow one. */
export function Sidebar({ user }: { user: Account }): ReactNode {
  return (
    <header className="grid grid-cols-[1fr_auto] items-center gap-y-2 p-3 md:sticky md:top-0 md:flex md:h-dvh md:flex-col md:items-stretch">
      <Link
        href={CONSOLE_PATH}
        prefetch={false}
        className="flex justify-self-start rounded-lg px-2.5 md:mb-3 md:py-2.5"
      >
        <Logo />
      </Link>
      <nav
        aria-label="Console"
        className="col-span-2 flex gap-0.5 overflow-x-auto max-md:order-last md:flex-1 md:flex-col md:overflow-visible"
      >
        <Link href={CONSOLE_PATH} prefetch={false} aria-current className={`bg-accent-soft text-accent-ink ${ITEM}`}>
          <LayoutGrid className="size-4 max-md:hidden" />
          Apps
        </Link>
        <span className="mt-5 mb-1 px-2.5 text-xs font-medium text-muted max-md:hidden">Resources</span>
        {config().demo && (
          <Resource icon={Play} href="/demo">
            Demo
          </Resource>
        )}
        <Resource icon={Radar} href={urlOn("api", "/.well-known/openid-configuration")}>
          Discovery
        </Resource>
        <Resource icon={BookOpen} href={urlOn("api", "/oauth/errors")}>
          Error reference
        </Resource>
      </nav>
      <UserMenu name={user.name} email={user.email ?? ""} role={user.role} />
    </header>
  );
}
