-- Rows that only a copy had when it was dropped or made again. Nothing but the user deletes them.
CREATE TABLE kept_row (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  table_name text NOT NULL,
  kept_at timestamptz NOT NULL DEFAULT now(),
  -- Each column's value as text, by the column's name.
  content jsonb NOT NULL
);
