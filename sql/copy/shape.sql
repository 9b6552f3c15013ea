-- Changes whenever a table's copy has to be made again: its columns, its valid checks, its place in a tree, or its file.
-- The number of columns counts those that were added and dropped again.
SELECT md5(concat_ws(' ', c.oid, c.relname, (SELECT nspname FROM pg_namespace WHERE oid = c.relnamespace), c.relfilenode, c.relpartbound, c.relnatts,
  c.reltablespace, c.relam, c.relpersistence,
  ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno), c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid),
  ARRAY(SELECT concat_ws(' ', attnum, attname, atttypid, atttypmod, attcollation, attnotnull, attislocal, attstorage, attgenerated,
                         (SELECT adbin FROM pg_attrdef WHERE attgenerated <> '' AND adrelid = attrelid AND adnum = attnum))
        FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum),
  ARRAY(SELECT concat_ws(' ', oid, conname, connoinherit, conislocal) FROM pg_constraint WHERE conrelid = c.oid AND contype IN ('c', 'n') AND convalidated ORDER BY oid)))
FROM pg_class c WHERE c.oid = :relation
