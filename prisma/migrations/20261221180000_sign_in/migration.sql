CREATE TYPE session_reach AS ENUM ('full', 'enrolment', 'account');

ALTER TABLE users
  -- Whether there is a confirmed authenticator app or a passkey. It changes with them, under the row's lock.
  ADD COLUMN mfa_enabled boolean NOT NULL DEFAULT false,
  ADD COLUMN login_notification_enabled boolean NOT NULL DEFAULT false,
  ADD COLUMN auto_lock_on_suspicious_login boolean NOT NULL DEFAULT false,
  ADD COLUMN locked_until timestamptz(3),
  ADD COLUMN last_sign_in_at timestamptz(3),
  ADD COLUMN locale text,
  ADD COLUMN seen_locale text;
CREATE INDEX ON users (deleted_at) WHERE deleted_at IS NOT NULL;

ALTER TABLE apps
  ADD COLUMN auth_methods text[] NOT NULL DEFAULT '{password,email_code,passkey,apple,google,oidc}',
  ADD COLUMN mfa_remember_device_days integer NOT NULL DEFAULT 30;

ALTER TABLE api_keys
  ADD COLUMN methods text[] NOT NULL DEFAULT '{}',
  ADD COLUMN auth_time timestamptz(3),
  ADD COLUMN second_factor_at timestamptz(3);
UPDATE api_keys SET auth_time = created_at;
ALTER TABLE api_keys ALTER COLUMN auth_time SET NOT NULL;

ALTER TABLE sessions
  ADD COLUMN methods text[] NOT NULL DEFAULT '{password}',
  ADD COLUMN second_factor_at timestamptz(3),
  ADD COLUMN remembered_at timestamptz(3),
  ADD COLUMN reach session_reach NOT NULL DEFAULT 'full',
  ADD COLUMN key_id text REFERENCES api_keys ON DELETE CASCADE,
  ADD COLUMN country text,
  ADD CHECK ((reach = 'account') = (key_id IS NOT NULL));
CREATE INDEX ON sessions (key_id) WHERE key_id IS NOT NULL;

ALTER TABLE provider_identities ADD COLUMN email text;

CREATE TABLE key_handoffs (
  token_hash text COLLATE "C" PRIMARY KEY,
  key_id text NOT NULL REFERENCES api_keys ON DELETE CASCADE,
  return_to text NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON key_handoffs (key_id);

CREATE TABLE pending_sign_ins (
  token_hash text COLLATE "C" PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  awaits text NOT NULL CHECK (awaits IN ('second_factor', 'restore')),
  methods text[] NOT NULL,
  amr text[] NOT NULL,
  second_factor_at timestamptz(3),
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON pending_sign_ins (user_id);

CREATE TABLE sign_in_records (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  app_name text,
  method text NOT NULL,
  failure text,
  suspicions text[] NOT NULL,
  device_hash text COLLATE "C",
  ip text NOT NULL,
  user_agent text NOT NULL,
  country text,
  occurred_at timestamptz(3) NOT NULL
);
CREATE INDEX ON sign_in_records (user_id, id);

CREATE TABLE pending_emails (
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  address text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (user_id, address)
);

CREATE TABLE email_codes (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  directory_id text NOT NULL REFERENCES directories ON DELETE CASCADE,
  email text NOT NULL,
  purpose text NOT NULL,
  holder text NOT NULL,
  code_hash text COLLATE "C" NOT NULL,
  guesses integer NOT NULL DEFAULT 0,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON email_codes (directory_id, email);

CREATE TABLE totp_factors (
  user_id text COLLATE "C" PRIMARY KEY REFERENCES users ON DELETE CASCADE,
  sealed_secret text NOT NULL,
  last_step integer NOT NULL,
  created_at timestamptz(3) NOT NULL,
  confirmed_at timestamptz(3)
);

CREATE TABLE recovery_codes (
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  code_hash text COLLATE "C" NOT NULL,
  used_at timestamptz(3),
  PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE passkeys (
  id text COLLATE "C" PRIMARY KEY,
  directory_id text NOT NULL,
  user_id text COLLATE "C" NOT NULL,
  credential_id text COLLATE "C" NOT NULL,
  public_key bytea NOT NULL,
  counter bigint NOT NULL,
  transports text[] NOT NULL,
  backed_up boolean NOT NULL,
  name text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  last_used_at timestamptz(3),
  UNIQUE (directory_id, credential_id),
  FOREIGN KEY (user_id, directory_id) REFERENCES users (id, directory_id) ON DELETE CASCADE
);
CREATE INDEX ON passkeys (user_id);

CREATE TABLE trusted_devices (
  id text COLLATE "C" PRIMARY KEY,
  token_hash text COLLATE "C" NOT NULL UNIQUE,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  user_agent text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL
);
CREATE INDEX ON trusted_devices (user_id);

CREATE TABLE spent_proofs (
  proof_hash text COLLATE "C" PRIMARY KEY,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE upstream_providers (
  id text COLLATE "C" PRIMARY KEY,
  name text NOT NULL,
  issuer text NOT NULL,
  client_id text NOT NULL,
  sealed_client_secret text NOT NULL,
  trust_email boolean NOT NULL,
  enabled boolean NOT NULL,
  created_at timestamptz(3) NOT NULL
);

CREATE TABLE upstream_states (
  state_hash text COLLATE "C" PRIMARY KEY,
  provider text NOT NULL,
  browser_hash text NOT NULL,
  journey text NOT NULL,
  connecting_user_id text COLLATE "C" REFERENCES users ON DELETE CASCADE,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
