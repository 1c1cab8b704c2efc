const PARENT_POLL_MS = 500;

/**
 * Resolves when the process is asked to stop. Ctrl-C can arrive twice, from the terminal and from npm, so repeats
 * are ignored.
 */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
    // A closed terminal or pipe must not crash the shutdown that follows it.
    for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

    // npm runs a script through `sh`. Where that is dash, a signal for npm kills the shell and never gets here.
    const { npm_lifecycle_event: event = "", npm_lifecycle_script: script = "" } = process.env;
    if (!["start", "dev", "npx"].includes(event) || !/^['"]?(logi|node scripts\/)/.test(script)) return;
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && resolve(), PARENT_POLL_MS).unref();
  });
}
