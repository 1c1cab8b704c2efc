import { en, type Messages } from "./i18n/en";

export type ProblemCode = keyof Messages["problems"];

export function isProblemCode(text: string): text is ProblemCode {
  return Object.hasOwn(en.problems, text);
}

/** Something that a person can put right. Its code is the key of the words that they read. */
export class Problem extends Error {
  override name = "Problem";

  constructor(
    readonly code: ProblemCode,
    /** The form field that the words belong beside. */
    readonly field?: string,
    readonly minutes?: number,
  ) {
    super(code);
  }
}
