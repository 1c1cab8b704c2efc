// Preloaded into a server under test. Its clock reads Date.now, so the product needs no switch of its own.
import Module from "node:module";

const realNow = Date.now;
let offset = 0;

Date.now = () => realNow() + offset + Number(process.env.CLOCK_AHEAD_SECONDS ?? 0) * 1000;

// The job scheduler stays on real time, like its database. It would replay each minute of a jump forward, with a
// commit for each, and spin on a clock that is set weeks back.
const compile = Module.prototype._compile;
Module.prototype._compile = function (code, file, ...rest) {
  const isScheduler = file.endsWith("/graphile-worker/dist/cron.js");
  return compile.call(this, isScheduler ? code.replaceAll("Date.now()", "new Date().getTime()") : code, file, ...rest);
};

process.on("message", (seconds) => {
  offset += seconds * 1000;
  process.send("moved");
});
