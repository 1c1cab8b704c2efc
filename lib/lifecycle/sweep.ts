import { endSessions } from "../accounts/sessions";
import { sweepHistory } from "../accounts/sign-in-history";
import { sweepRequestLog } from "../apps/request-log/store";
import { OPERATOR } from "../events/audit";
import { sweepEvents } from "../events/feed";
import { DAY, now, secondsFromNow } from "../platform/clock";
import { db, transaction } from "../platform/db/client";

/** Dead codes and refresh tokens stay this long, so that an app is told "expired" and not "not found". */
const KEPT_TO_EXPLAIN = 7 * DAY;

export async function endExpiredSessions(): Promise<void> {
  const expiresAt = { lte: now() };
  for (const { userId } of await db().session.groupBy({ by: ["userId"], where: { expiresAt, endedAt: null } })) {
    await transaction((tx) => endSessions(tx, { userId, expiresAt }, OPERATOR));
  }
}

/** Deletes what can no longer be used. Nothing relies on this: every lookup checks expiry itself. */
export async function sweepExpired(): Promise<void> {
  const expired = { where: { expiresAt: { lt: now() } } };
  await db().handoffToken.deleteMany(expired);
  await endExpiredSessions();
  await db().session.deleteMany({ where: { ...expired.where, endedAt: { not: null } } });
  await db().setupLink.deleteMany(expired);
  await db().pendingSignup.deleteMany(expired);
  await db().passwordReset.deleteMany(expired);
  await db().passwordLockout.deleteMany(expired);
  await db().authorizationRequest.deleteMany(expired);
  await db().revokedAccessToken.deleteMany(expired);
  await db().cliLogin.deleteMany(expired);
  await db().pendingSignIn.deleteMany(expired);
  await db().trustedDevice.deleteMany(expired);
  await db().spentProof.deleteMany(expired);
  await sweepRequestLog();
  await sweepHistory();
  await sweepEvents();

  // These still explain a late answer, or wait for a confirmation.
  const yesterday = secondsFromNow(-DAY);
  await db().emailCode.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().upstreamState.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().mergeToken.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().secureKey.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().emailVerification.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().keyHandoff.deleteMany({ where: { expiresAt: { lt: yesterday } } });
  await db().totpFactor.deleteMany({ where: { confirmedAt: null, createdAt: { lt: yesterday } } });

  const longAgo = secondsFromNow(-KEPT_TO_EXPLAIN);
  await db().refreshToken.deleteMany({ where: { expiresAt: { lt: longAgo } } });
  // While its session is open, a grant is also the record of which app to tell of the logout.
  await db().$executeRaw`
    DELETE FROM grants g
    WHERE created_at < ${longAgo} AND NOT EXISTS (SELECT FROM refresh_tokens WHERE grant_id = g.id)
      AND NOT EXISTS (SELECT FROM sessions WHERE id = g.sid AND ended_at IS NULL)`;
}
