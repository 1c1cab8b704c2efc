import { hash } from "@node-rs/argon2";

export const PASSWORD = "a password for the bench";

/** With logi's own cost. */
export const passwordHash = await hash(PASSWORD, { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 });

/** @type {(values: string) => string} */
const pick = (values) =>
  `(string_to_array('${values}', ' '))[1 + abs(hashtext('${values}' || n)) % ${values.split(" ").length}]`;
const GIVEN = "Ada Bo Chen Dara Eli Femi Gus Haneul Ines Jun Kai Lena Mina Noor Omar Pia Rui Sol Tove Uma";
const FAMILY = "Abe Brandt Costa Diaz Engel Fox Garcia Holm Ito Jones Kim Lee Moreau Novak Okafor Park Rossi Singh";

/** Made-up people, as SQL of `n`. */
export const PERSON = {
  id: "'usr_' || left(md5(n::text), 24)",
  name: `${pick(GIVEN)} || ' ' || ${pick(FAMILY)}`,
  email: "left(md5('mail' || n), 10) || '@example.com'",
};

/**
 * Verified people of the shared directory who have allowed the app.
 * @param {import("pg").ClientBase} sql
 * @param {string} appId
 * @param {number} count
 * @returns {Promise<void>}
 */
export async function seedPeople(sql, appId, count) {
  const each = `FROM generate_series(1, ${count}) n, LATERAL (SELECT now() - (${count} - n) * interval '10 s' AS at) t`;
  await sql.query(
    `INSERT INTO users (id, directory_id, password_hash, name, created_at)
     SELECT ${PERSON.id}, 'shared', $1, ${PERSON.name}, at ${each}`,
    [passwordHash],
  );
  await sql.query(
    `INSERT INTO emails (directory_id, address, user_id, is_primary, verified_at, created_at)
     SELECT 'shared', ${PERSON.email}, ${PERSON.id}, true, at, at ${each} ON CONFLICT DO NOTHING`,
  );
  await sql.query(
    `INSERT INTO subjects (user_id, app_id, sub, created_at) SELECT ${PERSON.id}, $1, ${PERSON.id}, at ${each}`,
    [appId],
  );
  await sql.query(
    `INSERT INTO consents (user_id, app_id, scopes, updated_at) SELECT ${PERSON.id}, $1, '{openid,profile,email}', at ${each}`,
    [appId],
  );
}

/** @typedef {{ id: string, email: string, address: string, cookie: string }} Person */

/**
 * Some of the seeded people, spread evenly. Each has an address of their own, as behind a proxy.
 * @param {import("pg").ClientBase} sql
 * @param {number} among
 * @param {number} count
 * @returns {Promise<Person[]>}
 */
export async function choosePeople(sql, among, count) {
  const { rows } = await sql.query(
    `SELECT e.user_id AS id, e.address AS email, host('10.0.0.0'::inet + n) AS address, '' AS cookie
     FROM generate_series(1, ${among}, ${Math.floor(among / count)}) n JOIN emails e ON e.user_id = ${PERSON.id} ORDER BY n`,
  );
  return rows;
}
