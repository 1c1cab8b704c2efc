-- Searches for any part of a name or an address. Where pg_trgm is not to be had, they work by reading every row.
DO $$
DECLARE
  home regnamespace;
BEGIN
  CREATE EXTENSION IF NOT EXISTS pg_trgm;
  SELECT extnamespace INTO home FROM pg_extension WHERE extname = 'pg_trgm';
  EXECUTE format('CREATE INDEX users_name_parts ON users USING gin (name %s.gin_trgm_ops)', home);
  EXECUTE format('CREATE INDEX emails_address_parts ON emails USING gin (address %s.gin_trgm_ops)', home);
EXCEPTION WHEN insufficient_privilege OR feature_not_supported OR undefined_file THEN
  RAISE WARNING 'pg_trgm is not available, so searches for users have no index';
END $$;

CREATE INDEX ON users (id) WHERE disabled_at IS NOT NULL;
CREATE INDEX ON subjects (app_id) WHERE disabled_at IS NOT NULL;
CREATE INDEX ON audit_events USING hash (request_id);
