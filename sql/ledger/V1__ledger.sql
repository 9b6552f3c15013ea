-- Tables are stored as regclass, which follows a rename and survives a dump and restore.
CREATE TABLE migration (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  key_table regclass NOT NULL,
  state text NOT NULL,
  spec jsonb NOT NULL,
  origin jsonb NOT NULL,
  -- Definitions as they were before cutover, for a rollback.
  originals jsonb NOT NULL DEFAULT '{}',
  started_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now()
);

-- The columns that a migration knows. While relation and relation_oid agree, a column is found by its number.
CREATE TABLE member (
  migration bigint NOT NULL REFERENCES migration ON DELETE CASCADE,
  position int NOT NULL,
  role text NOT NULL,
  relation regclass NOT NULL,
  relation_oid oid NOT NULL,
  relation_name text NOT NULL,
  name text NOT NULL,
  number int NOT NULL,
  detail text,
  PRIMARY KEY (migration, position)
);

-- What other terminals write and read while a command runs. It is apart so that a swap never waits for it.
CREATE TABLE control (
  migration bigint PRIMARY KEY REFERENCES migration ON DELETE CASCADE,
  paused boolean NOT NULL DEFAULT false,
  max_lag_millis bigint NOT NULL DEFAULT 0,
  wal_bytes_per_second bigint NOT NULL DEFAULT 0,
  rows_per_second bigint NOT NULL DEFAULT 0,
  progress jsonb
);

-- A page number means something only in the file that it was read from.
CREATE TABLE backfill (
  migration bigint NOT NULL REFERENCES migration ON DELETE CASCADE,
  id text NOT NULL,
  file text NOT NULL,
  next_page bigint NOT NULL,
  end_page bigint NOT NULL,
  PRIMARY KEY (migration, id)
);

-- Steps that a swap left to be done after its commit.
CREATE TABLE pending (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  migration bigint NOT NULL REFERENCES migration ON DELETE CASCADE,
  blocks_swap boolean NOT NULL,
  step jsonb NOT NULL,
  added_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE event (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  migration bigint NOT NULL REFERENCES migration ON DELETE CASCADE,
  at timestamptz NOT NULL DEFAULT clock_timestamp(),
  login text NOT NULL DEFAULT session_user,
  action text NOT NULL,
  detail text NOT NULL,
  lock_held_millis double precision
);
CREATE INDEX ON event (migration);

-- Rows on their way through a row hook. Triggers write here too, so nothing in it can make a writer wait.
CREATE TABLE delivery (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  migration bigint NOT NULL,
  key jsonb NOT NULL,
  old_value text NOT NULL,
  new_value text NOT NULL,
  phase text NOT NULL DEFAULT 'PREPARE',
  -- The columns that the hook was last given.
  seen jsonb,
  error text
);
CREATE INDEX ON delivery (migration, phase, id);
CREATE INDEX ON delivery USING hash (key);
