import { en, type Messages } from "./i18n/en";
import type { Translator } from "./i18n/translate";

export type ProblemCode = keyof Messages["problems"];

export function isProblemCode(text: string): text is ProblemCode {
  return Object.hasOwn(en.problems, text);
}

export interface ProblemValues {
  minutes?: number;
  /** The name of the provider or the app that the words mention. */
  about?: string;
}

/** Something that a person can put right. Its code is the key of the words that they read. */
export class Problem extends Error {
  override name = "Problem";

  constructor(
    readonly code: ProblemCode,
    /** The form field that the words belong beside. */
    readonly field?: string,
    readonly values: ProblemValues = {},
  ) {
    super(code);
  }
}

export function problemWords(t: Translator, code: ProblemCode, { minutes = 0, about = "" }: ProblemValues): string {
  return t(`problems.${code}`, { minutes, hours: Math.ceil(minutes / 60), about });
}
