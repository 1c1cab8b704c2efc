// Preloaded into a server under test. Its clock reads Date.now, so the product needs no switch of its own.
const realNow = Date.now;
let offset = 0;

Date.now = () => realNow() + offset + Number(process.env.CLOCK_AHEAD_SECONDS ?? 0) * 1000;

process.on("message", (seconds) => {
  offset += seconds * 1000;
  process.send("moved");
});
