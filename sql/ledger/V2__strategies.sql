-- The tables stay as they are. The new number keeps earlier releases away from migrations that they would misread.
COMMENT ON COLUMN migration.spec IS 'The options of the migration, with its strategy.';
COMMENT ON TABLE member IS 'The columns that a migration knows. It may have several keys.';
