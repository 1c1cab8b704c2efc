ALTER TABLE apps
  -- Kept after it has expired, so that the request log can tell a rotated secret from a wrong one.
  ADD COLUMN previous_secret_hash text,
  ADD COLUMN previous_secret_expires_at timestamptz(3),
  ADD COLUMN secret_rotated_at timestamptz(3),
  ADD COLUMN secret_expires_at timestamptz(3),
  ADD COLUMN enforce_canonical_resolution boolean NOT NULL DEFAULT false,
  ADD COLUMN scope_descriptions jsonb NOT NULL DEFAULT '{}',
  ADD COLUMN logo_url text,
  ADD COLUMN accent_color text,
  ADD COLUMN terms_url text,
  ADD COLUMN privacy_url text;

ALTER TABLE subjects
  ADD COLUMN custom_claims jsonb NOT NULL DEFAULT '{}',
  ADD COLUMN identity_verified_at timestamptz(3);

ALTER TABLE audit_events ADD COLUMN actor_id text COLLATE "C";
CREATE INDEX ON audit_events (actor_id, id) WHERE actor_id IS NOT NULL;

CREATE INDEX ON users (created_at, id);
CREATE INDEX ON audit_events (event, id);

CREATE TABLE retired_client_ids (
  client_id text COLLATE "C" PRIMARY KEY,
  owner_id text COLLATE "C"
);

CREATE TABLE scope_namespaces (
  name text COLLATE "C" PRIMARY KEY,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE
);
CREATE INDEX ON scope_namespaces (app_id);

CREATE TABLE scope_drifts (
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  scope text COLLATE "C" NOT NULL,
  count bigint NOT NULL,
  first_seen_at timestamptz(3) NOT NULL,
  last_seen_at timestamptz(3) NOT NULL,
  escalated_at timestamptz(3),
  dismissed_at timestamptz(3),
  PRIMARY KEY (app_id, scope)
);

CREATE TABLE outbox_events (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  event_id text COLLATE "C" NOT NULL,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  event_type text NOT NULL,
  body text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  UNIQUE (app_id, event_id)
);

CREATE TABLE request_log (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  request_id text COLLATE "C" NOT NULL,
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  endpoint text NOT NULL,
  status integer NOT NULL,
  error text,
  error_description text,
  details jsonb NOT NULL,
  ip text NOT NULL,
  user_agent text NOT NULL,
  duration_ms integer NOT NULL,
  occurred_at timestamptz(3) NOT NULL
);
CREATE INDEX ON request_log (app_id, id);
CREATE INDEX ON request_log (request_id);

CREATE TABLE request_counts (
  app_id text COLLATE "C" NOT NULL REFERENCES apps ON DELETE CASCADE,
  hour timestamptz(3) NOT NULL,
  sign_ins integer NOT NULL,
  errors integer NOT NULL,
  PRIMARY KEY (app_id, hour)
);

CREATE TABLE cli_logins (
  code_hash text COLLATE "C" PRIMARY KEY,
  session_id text COLLATE "C" NOT NULL REFERENCES sessions ON DELETE CASCADE,
  code_challenge text NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON cli_logins (session_id);
