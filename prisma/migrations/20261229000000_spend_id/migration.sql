-- Which call spent it, so that a call whose answer never left can take back its own spending and no other.
ALTER TABLE authorization_codes ADD COLUMN spend_id uuid;
ALTER TABLE refresh_tokens ADD COLUMN spend_id uuid;
