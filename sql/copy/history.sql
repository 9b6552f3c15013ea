-- Changes whenever DDL touches a table's columns or its place in a tree, even if it is reverted.
SELECT md5(concat(ARRAY(SELECT xmin FROM pg_attribute WHERE attrelid = :relation AND attnum > 0 ORDER BY attnum),
                  ARRAY(SELECT xmin FROM pg_inherits WHERE inhrelid = :relation ORDER BY inhseqno)))
