import { invalidFields } from "../platform/http/fields";
import { OutboundError } from "../platform/outbound/guard";
import { checkOutbound } from "../platform/outbound/request";
import type { SettingChanges } from "./app-settings";

/**
 * Refuses a URL that logi would refuse to call. A name that does not resolve yet passes, since each attempt checks
 * again. It waits for DNS, so call it outside a transaction.
 */
export async function checkReceivers(settings: SettingChanges, prefix = ""): Promise<void> {
  for (const field of ["webhook_url", "backchannel_logout_uri"] as const) {
    const url = settings[field];
    if (!url) continue;
    await checkOutbound(new URL(url)).catch((failure: unknown) => {
      if (!(failure instanceof OutboundError)) throw failure;
      if (failure.reason !== "ssrf_blocked") return;
      throw invalidFields({ [prefix + field]: `must be a public https URL: ${failure.message} (ssrf_blocked)` });
    });
  }
}
