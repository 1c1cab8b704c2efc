-- Every *_hash column but password_hash holds an HMAC-SHA-256, and every sealed_* column AES-256-GCM, under keys
-- derived from the master key. Times come from logi's clock, so no column defaults to now().

CREATE TYPE user_role AS ENUM ('user', 'developer', 'admin');
CREATE TYPE client_type AS ENUM ('confidential', 'public');
CREATE TYPE app_status AS ENUM ('pending', 'approved', 'suspended');
CREATE TYPE scope_drift_policy AS ENUM ('block', 'log_only', 'alert');
CREATE TYPE mfa_policy AS ENUM ('off', 'optional', 'required');
CREATE TYPE response_mode AS ENUM ('query', 'form_post');

CREATE TABLE installation (
  id boolean PRIMARY KEY DEFAULT true CHECK (id),
  master_key_check text NOT NULL
);

CREATE TABLE directories (
  id text PRIMARY KEY
);
INSERT INTO directories (id) VALUES ('shared');

CREATE TABLE users (
  id text COLLATE "C" PRIMARY KEY,
  directory_id text NOT NULL REFERENCES directories,
  role user_role NOT NULL DEFAULT 'user',
  password_hash text,
  name text,
  nickname text,
  picture text,
  phone_number text,
  address jsonb,
  anonymous boolean NOT NULL DEFAULT false,
  previously_anonymous boolean NOT NULL DEFAULT false,
  disabled_at timestamptz(3),
  deleted_at timestamptz(3),
  created_at timestamptz(3) NOT NULL,
  -- Rows that must stay inside the user's directory refer to this pair.
  UNIQUE (id, directory_id),
  CONSTRAINT only_shared_users_have_roles CHECK (role = 'user' OR directory_id = 'shared')
);
CREATE INDEX users_with_roles ON users (role) WHERE role <> 'user';

CREATE TABLE emails (
  directory_id text NOT NULL,
  address text NOT NULL,
  user_id text COLLATE "C" NOT NULL,
  is_primary boolean NOT NULL,
  verified_at timestamptz(3),
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (directory_id, address),
  FOREIGN KEY (user_id, directory_id) REFERENCES users (id, directory_id) ON DELETE CASCADE
);
CREATE INDEX ON emails (user_id);
CREATE UNIQUE INDEX one_primary_email ON emails (user_id) WHERE is_primary;

CREATE TABLE provider_identities (
  directory_id text NOT NULL,
  provider text NOT NULL,
  subject text NOT NULL,
  user_id text COLLATE "C" NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (directory_id, provider, subject),
  FOREIGN KEY (user_id, directory_id) REFERENCES users (id, directory_id) ON DELETE CASCADE
);
CREATE INDEX ON provider_identities (user_id);

CREATE TABLE identity_links (
  id text PRIMARY KEY,
  directory_id text NOT NULL,
  primary_user_id text COLLATE "C" NOT NULL,
  linked_user_id text COLLATE "C" NOT NULL UNIQUE,
  merged_via text NOT NULL,
  source_event_id text NOT NULL,
  occurred_at timestamptz(3) NOT NULL,
  CHECK (primary_user_id <> linked_user_id),
  FOREIGN KEY (primary_user_id, directory_id) REFERENCES users (id, directory_id) ON DELETE CASCADE,
  FOREIGN KEY (linked_user_id, directory_id) REFERENCES users (id, directory_id) ON DELETE CASCADE
);
CREATE INDEX ON identity_links (primary_user_id);

CREATE TABLE sessions (
  id text COLLATE "C" PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  auth_time timestamptz(3) NOT NULL,
  amr text[] NOT NULL,
  ip text NOT NULL,
  user_agent text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  ended_at timestamptz(3)
);
CREATE INDEX ON sessions (user_id);

CREATE TABLE session_cookies (
  token_hash text COLLATE "C" PRIMARY KEY,
  session_id text COLLATE "C" NOT NULL REFERENCES sessions ON DELETE CASCADE,
  hostname text NOT NULL
);
CREATE INDEX ON session_cookies (session_id);

CREATE TABLE handoff_tokens (
  token_hash text COLLATE "C" PRIMARY KEY,
  session_id text COLLATE "C" NOT NULL REFERENCES sessions ON DELETE CASCADE,
  target_origin text NOT NULL,
  browser_hash text NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON handoff_tokens (session_id);

CREATE TABLE api_keys (
  id text PRIMARY KEY,
  token_hash text COLLATE "C" NOT NULL UNIQUE,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  name text NOT NULL,
  scopes text[] NOT NULL,
  created_at timestamptz(3) NOT NULL,
  last_used_at timestamptz(3),
  expires_at timestamptz(3),
  revoked_at timestamptz(3)
);
CREATE INDEX ON api_keys (user_id);

CREATE TABLE setup_links (
  token_hash text COLLATE "C" PRIMARY KEY,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE pending_signups (
  token_hash text COLLATE "C" PRIMARY KEY,
  directory_id text NOT NULL REFERENCES directories ON DELETE CASCADE,
  email text NOT NULL,
  name text,
  password_hash text NOT NULL,
  browser_hash text NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON pending_signups (directory_id, email);

CREATE TABLE password_resets (
  token_hash text COLLATE "C" PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  email text NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON password_resets (user_id);

CREATE TABLE password_lockouts (
  account_key text COLLATE "C" PRIMARY KEY,
  failed_at timestamptz(3)[] NOT NULL,
  locked_until timestamptz(3),
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE apps (
  id text COLLATE "C" PRIMARY KEY,
  client_id text COLLATE "C" NOT NULL UNIQUE,
  owner_id text COLLATE "C" REFERENCES users,
  directory_id text NOT NULL REFERENCES directories,
  name text NOT NULL,
  status app_status NOT NULL,
  client_type client_type NOT NULL,
  secret_hash text,
  redirect_uris text[] NOT NULL,
  post_logout_redirect_uris text[] NOT NULL,
  allowed_scopes text[] NOT NULL,
  required_scopes text[] NOT NULL,
  grant_types text[] NOT NULL,
  require_pkce boolean NOT NULL,
  refresh_grace_seconds integer NOT NULL CHECK (refresh_grace_seconds BETWEEN 0 AND 60),
  scope_drift_policy scope_drift_policy NOT NULL,
  mfa_policy mfa_policy NOT NULL,
  allowed_origins text[] NOT NULL,
  -- allowed_origins and the origins of redirect_uris: a CORS preflight names an origin but no app.
  cors_origins text[] NOT NULL,
  widget_origins text[] NOT NULL,
  webhook_url text,
  sealed_webhook_secret text NOT NULL,
  backchannel_logout_uri text,
  created_at timestamptz(3) NOT NULL,
  CHECK ((client_type = 'confidential') = (secret_hash IS NOT NULL)),
  CHECK (client_type = 'confidential' OR require_pkce)
);
CREATE INDEX ON apps (owner_id);
CREATE INDEX ON apps USING gin (cors_origins);
CREATE UNIQUE INDEX one_app_per_own_directory ON apps (directory_id) WHERE directory_id <> 'shared';

CREATE TABLE subjects (
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  sub text COLLATE "C" NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (user_id, app_id),
  UNIQUE (app_id, sub)
);

CREATE TABLE consents (
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  scopes text[] NOT NULL,
  updated_at timestamptz(3) NOT NULL,
  PRIMARY KEY (user_id, app_id)
);
CREATE INDEX ON consents (app_id);

CREATE TABLE authorization_requests (
  id text COLLATE "C" PRIMARY KEY,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  redirect_uri text NOT NULL,
  response_mode response_mode NOT NULL,
  scopes text[] NOT NULL,
  state text,
  nonce text,
  code_challenge text,
  prompt text[] NOT NULL,
  max_age integer,
  login_hint text,
  hinted_sub text,
  approved_by text COLLATE "C" REFERENCES users ON DELETE SET NULL,
  approved_scopes text[] NOT NULL,
  denied boolean NOT NULL,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  finished_at timestamptz(3)
);

CREATE TABLE grants (
  id text COLLATE "C" PRIMARY KEY,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  sub text NOT NULL,
  scopes text[] NOT NULL,
  sid text NOT NULL,
  auth_time timestamptz(3) NOT NULL,
  amr text[] NOT NULL,
  created_at timestamptz(3) NOT NULL,
  revoked_at timestamptz(3),
  revoked_because text
);
CREATE INDEX ON grants (user_id, app_id);

CREATE TABLE authorization_codes (
  code_hash text COLLATE "C" PRIMARY KEY,
  grant_id text COLLATE "C" NOT NULL UNIQUE REFERENCES grants ON DELETE CASCADE,
  redirect_uri text NOT NULL,
  code_challenge text,
  nonce text,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);

CREATE TABLE refresh_tokens (
  token_hash text COLLATE "C" PRIMARY KEY,
  grant_id text COLLATE "C" NOT NULL REFERENCES grants ON DELETE CASCADE,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON refresh_tokens (grant_id);

CREATE TABLE revoked_access_tokens (
  jti text COLLATE "C" PRIMARY KEY,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE signing_keys (
  kid text PRIMARY KEY,
  sealed_private_key text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  activates_at timestamptz(3) NOT NULL
);

-- No foreign keys: the record outlives what it speaks of.
CREATE TABLE audit_events (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  event text NOT NULL,
  user_id text COLLATE "C",
  app_id text COLLATE "C",
  ip text,
  user_agent text,
  request_id text,
  details jsonb NOT NULL,
  occurred_at timestamptz(3) NOT NULL
);
CREATE INDEX ON audit_events (user_id, id);
CREATE INDEX ON audit_events (app_id, id) WHERE app_id IS NOT NULL;
