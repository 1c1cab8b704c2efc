import { pool } from "../platform/db/pool";
import { endpoint } from "../platform/http/endpoint";
import { json } from "../platform/http/replies";

export const healthEndpoint = endpoint("program", {
  async GET() {
    await pool().query("SELECT 1");
    return json({ status: "ok" });
  },
});
