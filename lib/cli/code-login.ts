import { setTimeout as sleep } from "node:timers/promises";
import { OperatorError } from "../platform/operator-error";
import { printable } from "./output";
import { call, callOAuth, Refused, Unreachable } from "./remote";

const CLIENT = { client_id: "logi_cli" };
const SLOW_DOWN_SECONDS = 5;

interface Started {
  device_code: string;
  user_code: string;
  verification_uri: string;
  expires_in: number;
  interval: number;
}

async function awaitToken(url: string, { device_code, interval, expires_in }: Started): Promise<string> {
  const form = { ...CLIENT, grant_type: "urn:ietf:params:oauth:grant-type:device_code", device_code };
  for (const deadline = Date.now() + expires_in * 1000; Date.now() < deadline;) {
    await sleep(interval * 1000);
    try {
      return (await callOAuth<{ access_token: string }>(url, "/oauth/token", form)).access_token;
    } catch (failure) {
      const error = failure instanceof Refused ? failure.reply.error : undefined;
      if (error === "expired_token") break;
      if (error === "access_denied")
        throw new OperatorError("The login was denied, or that account is not a developer's.");
      if (error === "slow_down") interval += SLOW_DOWN_SECONDS;
      else if (
        error !== "authorization_pending" &&
        error !== "temporarily_unavailable" &&
        !(failure instanceof Unreachable)
      )
        throw failure;
    }
  }
  throw new OperatorError("Nobody approved the login within 10 minutes.");
}

/** Has the person approve on any other device, by the device flow. Gives the key. */
export async function logInByCode(url: string): Promise<string> {
  const started = await callOAuth<Started>(url, "/oauth/device_authorization", { ...CLIENT, scope: "console:manage" });
  process.stderr.write(
    `On any device, open ${printable(started.verification_uri)} and enter:\n\n  ${printable(started.user_code)}\n\n`,
  );
  return (
    await call<{ key: string }>({ url }, "POST", "/cli/device_token", { access_token: await awaitToken(url, started) })
  ).key;
}
