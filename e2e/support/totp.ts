import { createHmac } from "node:crypto";

/** RFC 6238, worked out here so that the product's library is not checked against itself. */
export function totpAt(secret, milliseconds) {
  const bits = [...secret].map((sign) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(sign).toString(2).padStart(5, "0"));
  const key = Buffer.from(
    bits
      .join("")
      .match(/.{8}/g)
      .map((byte) => parseInt(byte, 2)),
  );
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(milliseconds / 30_000)));
  const mac = createHmac("sha1", key).update(step).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

/** Sets up an authenticator app on a server whose clock can move. `next` waits, as it were, for a new code. */
export async function enrolTotp(logi, agent, query = "") {
  const { secret } = (await agent.call(`POST /api/users/me/mfa/totp/setup${query}`)).body;
  const at = (seconds = 0) => totpAt(secret, logi.now() + seconds * 1000);
  const reply = await agent.call(`POST /api/users/me/mfa/totp/verify${query}`, { code: at() });
  if (reply.status !== 200) throw new Error(`not enrolled: ${reply.text}`);
  return { secret, at, recoveryCodes: reply.body.recovery_codes, next: () => logi.moveClock(30).then(() => at()) };
}

export function otherThan(code) {
  return String((Number(code) + 1) % 1e6).padStart(6, "0");
}
