import type { AppSettings } from "@/lib/apps/app-settings";
import { customScope, FIRST_PARTY_SCOPES, hasScope, STANDARD_SCOPES } from "@/lib/apps/scopes";
import type { Translator } from "@/lib/platform/i18n/translate";

export function scopeWords(
  t: Translator,
  app: Pick<AppSettings, "name" | "scope_descriptions">,
  scopes: string[],
): { scope: string; title: string; body: string }[] {
  const standard = [...STANDARD_SCOPES, ...FIRST_PARTY_SCOPES].filter((scope) => hasScope(scopes, scope));
  return [
    ...standard.map((scope) => ({ scope, title: t(`scopes.${scope}.title`), body: t(`scopes.${scope}.body`) })),
    ...scopes.flatMap((scope) => {
      const key = customScope(scope)?.key;
      if (!key) return [];
      const title = app.scope_descriptions[scope] ?? t("scopes.custom.title", { key });
      return { scope, title, body: t("scopes.custom.body", { app: app.name, scope }) };
    }),
  ];
}
