-- The root of the working keys, sealed under the master key. A row that has only the check gets it at its first rotation.
ALTER TABLE installation
  ADD COLUMN sealed_keys text,
  ALTER COLUMN master_key_check DROP NOT NULL,
  ADD CHECK ((sealed_keys IS NULL) <> (master_key_check IS NULL));
