ALTER TABLE apps ADD COLUMN allow_anonymous_grants boolean NOT NULL DEFAULT false;

-- Set on an absorbed user, whose row stays for as long as its survivor's.
ALTER TABLE users ADD COLUMN merged_at timestamptz(3);
CREATE INDEX ON users (created_at) WHERE anonymous;

ALTER TABLE pending_signups ADD COLUMN guest_id text COLLATE "C" REFERENCES users ON DELETE SET NULL;
CREATE INDEX ON pending_signups (guest_id) WHERE guest_id IS NOT NULL;

CREATE TABLE devices (
  id text COLLATE "C" PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  platform text NOT NULL,
  device_uuid text NOT NULL,
  secret_hash text COLLATE "C" NOT NULL,
  -- The provider whose ID token last proved the user on this device.
  proven_provider text,
  proven_at timestamptz(3),
  created_at timestamptz(3) NOT NULL,
  UNIQUE (platform, device_uuid)
);
CREATE INDEX ON devices (user_id);

ALTER TABLE api_keys ADD COLUMN device_id text COLLATE "C" REFERENCES devices ON DELETE SET NULL;
CREATE INDEX ON api_keys (device_id) WHERE device_id IS NOT NULL;

CREATE TABLE merge_tokens (
  token_hash text COLLATE "C" PRIMARY KEY,
  user_id text COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE,
  -- Set on the merge page, whose token is for one survivor.
  for_user_id text COLLATE "C" REFERENCES users ON DELETE CASCADE,
  second_factor_at timestamptz(3),
  expires_at timestamptz(3) NOT NULL,
  used_at timestamptz(3)
);
CREATE INDEX ON merge_tokens (user_id);
CREATE INDEX ON merge_tokens (for_user_id) WHERE for_user_id IS NOT NULL;

ALTER TABLE identity_links
  ADD COLUMN idempotency_key text,
  ADD COLUMN request_hash text,
  -- What a reversal gives back.
  ADD COLUMN moved jsonb NOT NULL DEFAULT '{}',
  ADD UNIQUE (primary_user_id, idempotency_key);

-- A survivor is always one step away. Two links that could form a chain share a user, and writing to both users'
-- rows makes them take turns: the second then sees the first, or, under a stricter isolation, fails to serialize.
CREATE FUNCTION refuse_merge_chain() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE users SET anonymous = anonymous WHERE id = least(NEW.primary_user_id, NEW.linked_user_id);
  UPDATE users SET anonymous = anonymous WHERE id = greatest(NEW.primary_user_id, NEW.linked_user_id);
  IF EXISTS (SELECT FROM identity_links WHERE primary_user_id = NEW.linked_user_id AND id <> NEW.id) THEN
    RAISE check_violation USING MESSAGE = 'merge chain: an account that has absorbed another cannot be absorbed';
  END IF;
  IF EXISTS (SELECT FROM identity_links WHERE linked_user_id = NEW.primary_user_id AND id <> NEW.id) THEN
    RAISE check_violation USING MESSAGE = 'merge chain: an absorbed account cannot absorb another';
  END IF;
  RETURN NEW;
END $$;
CREATE TRIGGER refuse_merge_chain BEFORE INSERT OR UPDATE OF primary_user_id, linked_user_id ON identity_links
  FOR EACH ROW EXECUTE FUNCTION refuse_merge_chain();
