-- A statement that waited behind a swap may have its table by OID. Clients retry on this error, and then find the live table.
BEGIN
  RAISE serialization_failure USING
    MESSAGE = format('could not write to %s because it is keyswap''s own, and not a live table', TG_RELID::regclass),
    HINT = 'A swap may have replaced the table just now. Look the table up by its name again, and retry.';
END
