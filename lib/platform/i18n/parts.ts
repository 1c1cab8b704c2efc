import type { NestedKeyOf } from "use-intl/core";
import type { Locale } from "./locale";
import { catalogue, type Messages } from "./messages";
import type { Texts, Words } from "./words";

/** The key of a text, or of a group of texts. */
type Part = NestedKeyOf<Messages>;

/** What `ApiProvider` and `AccountProvider` say by themselves: refusals, lists, dialogs and step-up. */
const CALLS: Part[] = [
  "common",
  "calls",
  "code",
  "ways.code",
  "challenge.title",
  "challenge.usePasskey",
  "challenge.recoveryLabel",
  "account.stepUp",
  "account.done",
  "failure.explanations.account_changed",
];

const PROVISIONING: Part[] = [...CALLS, "scim", "scimCauses", "account.save"];

/** The texts that each screen's scripts use. A test follows their imports to find one that is left out. */
const PARTS = {
  account: [
    ...CALLS,
    "account.emails",
    "account.data",
    "account.keys",
    "account.save",
    "account.saved",
    "account.profile",
    "account.alerts",
    "account.password",
    "account.passkeys",
    "account.identities",
    "account.mfa",
    "enrol",
    "fewCodes.renew",
    "merge.offer",
    "merge.submit",
    "organization.settings.unsaved",
    "reset.password",
    "sent.title",
  ],
  enrolment: ["common", "calls", "code", "enrol", "passkey.notMade", "problems.passkey_exists"],
  organization: [...PROVISIONING, "organization", "providerLog", "account.remove", "account.saved"],
  console: CALLS,
  provisioning: PROVISIONING,
  preview: ["common", "calls", "signIn", "ways", "passkey", "qr.offer", "guest.continue", "linkDone"],
} satisfies Record<string, Part[]>;

function pick(texts: Texts, parts: string[], path = ""): Texts {
  const picked: Texts = {};
  for (const [name, value] of Object.entries(texts)) {
    const inner = `${path}${name}.`;
    if (parts.includes(path + name)) picked[name] = value;
    else if (typeof value !== "string" && parts.some((part) => part.startsWith(inner))) {
      picked[name] = pick(value, parts, inner);
    }
  }
  return picked;
}

/** For a client component, which makes its translator with `useTranslator()`. */
export function wordsFor(screen: keyof typeof PARTS, locale: Locale): Words {
  return { locale, texts: pick(catalogue(locale), PARTS[screen]) };
}
