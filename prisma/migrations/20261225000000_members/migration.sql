CREATE TYPE access_policy AS ENUM ('everyone', 'domains', 'roles', 'approval');

ALTER TABLE apps
  ADD COLUMN description text,
  ADD COLUMN access_policy access_policy NOT NULL DEFAULT 'everyone',
  ADD COLUMN access_domains text[] NOT NULL DEFAULT '{}',
  ADD COLUMN access_roles text[] NOT NULL DEFAULT '{}',
  ADD COLUMN require_verified_email boolean NOT NULL DEFAULT false,
  ADD COLUMN refresh_cookie_only boolean NOT NULL DEFAULT false,
  ADD COLUMN initiate_login_uri text,
  ADD COLUMN securekey jsonb NOT NULL DEFAULT '{}';

CREATE TABLE roles (
  id text COLLATE "C" PRIMARY KEY,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  name text NOT NULL,
  -- The name without its case.
  key text NOT NULL,
  description text,
  permissions text[] NOT NULL,
  created_at timestamptz(3) NOT NULL,
  UNIQUE (app_id, key)
);

-- A person's standing in one app. It is on the row that every token call reads anyway.
ALTER TABLE subjects
  ADD COLUMN role_ids text[] NOT NULL DEFAULT '{}',
  ADD COLUMN disabled_at timestamptz(3),
  ADD COLUMN approved_at timestamptz(3);
CREATE INDEX ON subjects USING gin (role_ids) WHERE role_ids <> '{}';
CREATE INDEX ON subjects (app_id, created_at, user_id);
CREATE INDEX ON users (directory_id, created_at, id) WHERE directory_id <> 'shared';

-- `direct` marks what began in the direct API, which may go on there without the client secret.
-- `vouched` is what a SecureKey parent said of the person.
ALTER TABLE authorization_requests ADD COLUMN direct boolean NOT NULL DEFAULT false;
ALTER TABLE grants ADD COLUMN direct boolean NOT NULL DEFAULT false, ADD COLUMN vouched jsonb;
ALTER TABLE pending_sign_ins ADD COLUMN direct_app_id text COLLATE "C";
ALTER TYPE session_reach ADD VALUE 'vouched';
ALTER TABLE sessions ADD COLUMN vouched jsonb;

CREATE TABLE secure_keys (
  key_hash text COLLATE "C" PRIMARY KEY,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  username text NOT NULL,
  vouched jsonb NOT NULL,
  browser_address text,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON secure_keys (app_id);

CREATE TABLE email_verifications (
  user_id text COLLATE "C" PRIMARY KEY REFERENCES users ON DELETE CASCADE,
  token_hash text COLLATE "C" NOT NULL UNIQUE,
  address text NOT NULL,
  expires_at timestamptz(3) NOT NULL
);
