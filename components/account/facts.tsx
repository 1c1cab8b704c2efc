import { Monitor, Smartphone } from "lucide-react";
import type { ReactNode } from "react";
import type { AccountContext } from "@/lib/web/account-page";
import { Time } from "../ui/time";

export function dated({ locale }: AccountContext, words: string, at: string): ReactNode {
  return (
    <>
      {words} <Time at={at} as="date" locale={locale} />
    </>
  );
}

export function usage(account: AccountContext, item: { created_at: string; last_used_at: string | null }): ReactNode[] {
  const { t } = account;
  const used = item.last_used_at ? dated(account, t("account.lastUsed"), item.last_used_at) : t("account.neverUsed");
  return [dated(account, t("account.added"), item.created_at), used];
}

export function placeOf(
  { locale }: AccountContext,
  { ip, country }: { ip: string; country: string | null },
): ReactNode {
  // On a right-to-left page, the groups of an IPv6 address would change places.
  return (
    <>
      {country && `${new Intl.DisplayNames(locale, { type: "region" }).of(country)}, `}
      <bdi dir="ltr">{ip}</bdi>
    </>
  );
}

export function deviceRow({ t }: AccountContext, device: string | null): { icon: ReactNode; title: string } {
  const Icon = /iPhone|iPad|Android/.test(device ?? "") ? Smartphone : Monitor;
  return { icon: <Icon />, title: device ?? t("notice.unknownDevice") };
}
