import type { Vouched } from "../accounts/vouched";
import { db, Prisma, type Transaction } from "../platform/db/client";
import { USER_JOINS } from "./grant";
import { type Standing, STANDING_COLUMNS } from "./standing";

/** As a grant made now would have it. */
export async function standingIn(
  appId: string,
  userId: string,
  { vouched = null, tx = db() }: { vouched?: Vouched | null; tx?: Transaction } = {},
): Promise<Standing> {
  const grant = JSON.stringify({ app_id: appId, user_id: userId, vouched });
  const [standing] = await tx.$queryRaw<Standing[]>`
    SELECT g.vouched, ${Prisma.raw(STANDING_COLUMNS)}
    FROM jsonb_populate_record(NULL::grants, ${grant}::jsonb) g ${Prisma.raw(USER_JOINS)}`;
  return standing ?? { roles: null, vouched, refusal: "disabled" };
}
