import { z } from "zod";
import { denyRemote, markScanned, stateOf } from "../oauth/remote/remote-sign-ins";
import { describeDevice } from "../platform/device";
import type { Params } from "../platform/http/params";
import { approveByKey, requireQrRequest } from "../signin/remote/native-approval";
import { keyOperation } from "./operation";
import { time } from "./wire/page";
import { typedCode } from "./wire/typed";

const qrWire = z.object({
  id: z.string(),
  status: z.enum(["pending", "scanned", "approved", "denied", "completed", "expired"]),
  application: z.object({ name: z.string(), client_id: z.string(), logo_url: z.string().nullable() }),
  scopes: z.array(z.string()),
  browser: z.object({ label: z.string().nullable(), ip: z.string() }),
  numbers: z.array(z.int()).describe("Offer these. One of them is on the waiting screen."),
  expires_at: time,
});

async function show(path: Params): Promise<z.output<typeof qrWire>> {
  const { app, scopes, remote } = await requireQrRequest(path.require("id"));
  return {
    ...{
      id: remote.id,
      status: stateOf(remote),
      scopes,
      numbers: remote.choices,
      expires_at: remote.expiresAt.toISOString(),
    },
    application: { name: app.name, client_id: app.clientId, logo_url: app.logoUrl },
    browser: { label: describeDevice(remote.userAgent), ip: remote.ip },
  };
}

export const QR_OPERATIONS = [
  keyOperation("oauth:approve", {
    route: "GET /oauth/qr/{id}",
    summary: "Show who is asking, for the id at the end of a QR code's URL",
    reply: qrWire,
    run: ({ path }) => show(path),
  }),
  keyOperation("oauth:approve", {
    route: "POST /oauth/qr/{id}/scan",
    summary: "Tell the waiting browser, which then shows its number",
    reply: qrWire,
    async run({ path }) {
      await markScanned((await requireQrRequest(path.require("id"))).remote);
      return show(path);
    },
  }),
  keyOperation("oauth:approve", {
    route: "POST /oauth/qr/{id}/approve",
    summary: "Sign the waiting browser in to the app. A wrong number denies it",
    body: z.object({ number: z.union([z.int(), typedCode], "must be one of numbers").nullish() }),
    reply: qrWire,
    async run({ caller, path, body, visit }) {
      await approveByKey(caller, await requireQrRequest(path.require("id")), body.number?.toString(), visit);
      return show(path);
    },
  }),
  keyOperation("oauth:approve", {
    route: "POST /oauth/qr/{id}/deny",
    summary: "Refuse. The app gets access_denied",
    reply: qrWire,
    async run({ path }) {
      await denyRemote((await requireQrRequest(path.require("id"))).remote);
      return show(path);
    },
  }),
];
