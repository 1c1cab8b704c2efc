import { z } from "zod";
import { revokeApiKeys } from "../accounts/api-keys";
import { enableDeveloperMode } from "../accounts/roles";
import { requireUserRecord } from "../accounts/user-search";
import { transaction } from "../platform/db/client";
import { redeemCliLogin } from "../signin/cli-login";
import { publicOperation, userOperation } from "./operation";
import { accountToWire, accountWire } from "./wire/user";

export const ACCOUNT_OPERATIONS = [
  userOperation("profile:read", {
    route: "GET /me",
    summary: "Show whose key this is",
    reply: accountWire.extend({ key_scopes: z.array(z.string()).optional() }),
    run: ({ caller }) => ({ ...accountToWire(caller.user), key_scopes: caller.key?.scopes }),
  }),
  userOperation("profile:write", {
    route: "POST /me/developer_mode",
    summary: "Become a developer. It needs a verified email",
    reply: accountWire,
    async run({ caller, visit }) {
      await enableDeveloperMode(caller.user, visit);
      return accountToWire(await requireUserRecord(caller.user.id));
    },
  }),
  userOperation("any key", {
    route: "DELETE /me/api_keys/current",
    summary: "Revoke the key that makes this call",
    run: ({ caller: { user, key }, visit }) =>
      transaction((tx) => revokeApiKeys(tx, { userId: user.id, id: key?.id ?? "" }, visit)),
  }),
  publicOperation({
    route: "POST /cli/token",
    summary: "Exchange the code from /cli/auth/approve for an API key",
    body: z.object({ code: z.string("is required"), code_verifier: z.string("is required") }),
    reply: z.object({ key: z.string(), scopes: z.array(z.string()) }),
    status: 201,
    run: ({ body, visit }) => redeemCliLogin(body.code, body.code_verifier, visit),
  }),
];
