import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { urlOn, withQuery } from "../platform/http/hosts";
import { LOCALES, type Locale } from "../platform/i18n/locale";
import { type Translator, translator } from "../platform/i18n/translate";
import { type Flash, flashTicket } from "../signin/flash";
import { CONTINUE_PATH, type Journey, readJourney } from "../signin/journey";
import { type Page, page, type PageContext } from "./page";

export interface Hosted extends PageContext {
  t: Translator;
  journey: Journey;
  /** What was typed into the form that led back here. */
  typed: Pick<Flash, "email" | "name">;
  /** The words for the form's problem if it belongs to this field, or, without a field, if it belongs to none. */
  problem: (field?: string) => string | undefined;
  /** A link to another hosted page that keeps the journey. */
  link: (path: string) => string;
  /** This page in each language. */
  languages: { locale: Locale; href: string }[];
}

export function hostedPage(render: (hosted: Hosted) => Promise<ReactNode> | ReactNode): Page {
  return page(async (context) => {
    const { query, visit } = context;
    const journey = await readJourney(query, visit);
    const t = translator(visit.locale);
    const flash = flashTicket.read(query.all("form")[0]) ?? {};
    const own = Object.fromEntries(["token", "logout", "form"].map((name) => [name, query.all(name)[0]]));
    return render({
      ...context,
      t,
      journey,
      typed: flash,
      problem: (field) =>
        flash.problem && flash.field === field
          ? t(`problems.${flash.problem}`, { minutes: flash.minutes ?? 0 })
          : undefined,
      link: (path) => withQuery(path, journey.query),
      languages: LOCALES.map((locale) => ({ locale, href: withQuery("", { ...journey.query, ...own, lang: locale }) })),
    });
  });
}

/** Leaves the page for the endpoint that knows the request's next step, or explains that it is over. */
export function continueRequest({ query }: Journey): never {
  redirect(urlOn("api", CONTINUE_PATH, { request: query.request, lang: query.lang }));
}
