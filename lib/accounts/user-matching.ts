import { Prisma } from "../platform/db/client";
import { containing } from "../platform/db/paging";
import { normalizeEmail } from "../platform/email-address";

export interface Patterns {
  name: string;
  address: string;
}

export function patternsOf(text: string): Patterns {
  const like = (part: string): string => `%${containing(part).contains}%`;
  return { name: like(text), address: like(normalizeEmail(text) ?? text.toLowerCase()) };
}

/**
 * The newest of those users whose id is the text, or whose name or address has it. `newest` gives a page of rows with
 * `id` and "createdAt" among some ids. It is asked once for each way to match, since no index serves an OR across tables.
 */
export function newestMatching(
  text: string,
  newest: (ids: Prisma.Sql) => Prisma.Sql,
  ...more: Prisma.Sql[]
): Prisma.Sql {
  const { name, address } = patternsOf(text);
  const ways = [
    Prisma.sql`${text}`,
    Prisma.sql`SELECT id FROM users WHERE name ILIKE ${name}`,
    Prisma.sql`SELECT user_id FROM emails WHERE address LIKE ${address}`,
    ...more,
  ];
  return Prisma.sql`${Prisma.join(ways.map(newest), ") UNION (", "(", ")")} ORDER BY "createdAt" DESC, id DESC`;
}
