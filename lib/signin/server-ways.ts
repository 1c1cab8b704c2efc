import { rulesOf } from "../apps/sign-in-rules";
import { passkeysWork } from "../factors/passkeys/ceremony";
import type { Journey } from "./journey";
import { listProviders } from "./upstream/providers";
import { type ServerWays, type Ways, waysFor } from "./ways";

export async function serverWays(): Promise<ServerWays> {
  const providers = (await listProviders()).map(({ id, name, method }) => ({ id, name, method }));
  return { passkeys: passkeysWork(), providers };
}

export async function waysOf({ app }: Journey): Promise<Ways> {
  return waysFor(rulesOf(app).methods, await serverWays());
}
