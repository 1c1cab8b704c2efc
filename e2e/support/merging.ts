import pg from "pg";
import { onTestFinished } from "vitest";
import { feedOf } from "./receiver";

/** Each side is anything with an `api`: a member or a device. */
export async function merge(survivor, absorbed, more) {
  const { session_token } = (await absorbed.api("POST /me/merge/session-token")).body;
  return survivor.api("POST /me/merge", { target_session_token: session_token, ...more });
}

export async function dataOf(app, type) {
  return (await feedOf(app, `?event_type=${type}`)).events.map(({ data }) => data);
}

/** The guest tests set the flag by its own routes. */
export async function guestApp(logi, fields) {
  const app = await logi.app(fields);
  await logi.sql("UPDATE apps SET allow_anonymous_grants = true WHERE id = $1", app.id);
  return app;
}

export async function connectTo(logi) {
  const client = new pg.Client(logi.databaseUrl());
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}
