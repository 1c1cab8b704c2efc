import type { NextConfig } from "next";

const config: NextConfig = {
  poweredByHeader: false,
  agentRules: false,
  // Next would otherwise look for lockfiles above the package, and warn at every start of those that it finds.
  outputFileTracingRoot: __dirname,
  devIndicators: false,
  images: { unoptimized: true },
  // No page has metadata to wait for, so none needs the boundary that streams it.
  htmlLimitedBots: /.*/,
  // Development logs would print the links that mails carry and the arguments of actions.
  logging: false,
  // `npm test` runs tsc; a first `npm start` need not wait for it.
  typescript: { ignoreBuildErrors: true },
  serverExternalPackages: [
    "@modelcontextprotocol/server",
    "@node-rs/bcrypt",
    "@prisma/adapter-pg",
    "@zxcvbn-ts/language-common",
    "ioredis",
    "rate-limiter-flexible",
  ],
  headers: () => [
    { source: "/fonts/inter.woff2", headers: [{ key: "cache-control", value: "public, max-age=604800" }] },
  ],
  experimental: {
    agentUpgrade: false,
    // Most servers never draw most of the console, whose pages would otherwise be loaded at the start and kept.
    preloadEntriesOnStart: false,
  },
};

export default config;
