import { createTranslator } from "use-intl/core";
import { en, type Messages } from "./en";
import { ko } from "./ko";
import type { Locale } from "./locale";

export type Translator = ReturnType<typeof createTranslator<Messages>>;

const translators: Record<Locale, Translator> = {
  en: createTranslator({ locale: "en", messages: en }),
  ko: createTranslator({ locale: "ko", messages: ko }),
};

/** Serves pages, mails and protocol errors alike, inside Next or outside it. */
export function translator(locale: Locale): Translator {
  return translators[locale];
}
