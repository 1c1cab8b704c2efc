import { appointBootstrapAdmin } from "../accounts/roles";
import { saveCliApp } from "../apps/cli-app";
import { syncDemoApp } from "../apps/demo-app";
import { flushRequestLog } from "../apps/request-log/buffer";
import { saveTenantApp } from "../apps/tenant-app";
import { OPERATOR } from "../events/audit";
import { createSetupLink } from "../lifecycle/first-admin";
import { rotateSigningKeys } from "../oauth/signing-keys";
import { transaction } from "../platform/db/client";
import { stopListening } from "../platform/db/notifications";
import { connectRedis } from "../platform/rate-limit";
import { banner } from "./banner";
import type { Cleanup } from "./cleanup";
import { openDatabase } from "./database";
import { dispatch, type Mounts } from "./dispatch";
import { noteArrival } from "./doctor/probe";
import { closeServers, listen } from "./listen";
import { startNext } from "./next-app";
import { stopRequested } from "./stop-signal";
import { startWorker } from "./worker";

/** Runs until it is asked to stop. The caller then runs `cleanup`, as it does after a failure. */
export async function serve({ dev, worker }: { dev: boolean; worker: boolean }, cleanup: Cleanup): Promise<void> {
  const stopped = stopRequested();
  const state: { mounts?: Mounts } = {};
  // The port comes first, so that a second logi gives up before it touches the data.
  const servers = await listen((incoming, outgoing) => {
    noteArrival(incoming);
    void dispatch(incoming, outgoing, state.mounts);
  });

  await openDatabase(cleanup);
  await rotateSigningKeys();
  await syncDemoApp();
  for (const save of [saveCliApp, saveTenantApp]) await transaction(save);
  await transaction((tx) => appointBootstrapAdmin(tx, OPERATOR));
  cleanup.add(flushRequestLog);
  cleanup.add(connectRedis());
  if (worker) await startWorker(cleanup);
  const mounts = await startNext(dev, servers, cleanup);
  cleanup.add(() => closeServers(servers));
  cleanup.add(stopListening);

  process.stdout.write(banner(await createSetupLink()));
  state.mounts = mounts;
  await stopped;
}
