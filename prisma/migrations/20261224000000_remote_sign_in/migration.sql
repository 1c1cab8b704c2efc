CREATE TYPE remote_kind AS ENUM ('qr', 'widget', 'device');
CREATE TYPE remote_status AS ENUM ('pending', 'scanned', 'approved', 'denied', 'completed');

CREATE TABLE remote_sign_ins (
  id text COLLATE "C" PRIMARY KEY,
  kind remote_kind NOT NULL,
  status remote_status NOT NULL DEFAULT 'pending',
  -- The request that the approver answers. The waiting browser's own, if it has one, is another row.
  request_id text COLLATE "C" NOT NULL UNIQUE REFERENCES authorization_requests ON DELETE CASCADE,
  waiting_request_id text COLLATE "C",
  -- Of what only the asker has: a cookie, the frame's secret or the device code.
  secret_hash text COLLATE "C" NOT NULL UNIQUE,
  user_code text COLLATE "C" UNIQUE,
  number integer,
  choices integer[] NOT NULL,
  picked integer,
  ip text NOT NULL,
  user_agent text NOT NULL,
  -- The authorization code, from the approval until the asker collects it.
  sealed_code text,
  poll_interval integer NOT NULL DEFAULT 5,
  polled_at timestamptz(3),
  expires_at timestamptz(3) NOT NULL
);
