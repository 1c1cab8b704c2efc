import { z } from "zod";
import { HOUR } from "../platform/clock";
import { ticket } from "../platform/crypto/seal";
import { isProblemCode, type Problem, type ProblemCode } from "../platform/problem";

const schema = z.object({
  problem: z.custom<ProblemCode>((code) => typeof code === "string" && isProblemCode(code)).optional(),
  field: z.string().optional(),
  minutes: z.number().optional(),
  about: z.string().optional(),
  email: z.string().optional(),
  name: z.string().optional(),
  resent: z.boolean().optional(),
});

export type Flash = z.output<typeof schema>;

/** What a form tells the page that it redirects to: the problem, and what was typed, except for secrets. */
export const flashTicket = ticket("form flash", HOUR, schema);

export function flashProblem({ code, field, values }: Problem, typed: Flash = {}): string {
  return flashTicket.write({ problem: code, field, ...values, ...typed });
}
