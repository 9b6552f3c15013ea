-- The 13 bytes of a random UUID that hold neither its version nor its variant.
overlay(uuid_send(gen_random_uuid()) PLACING ''::bytea FROM 7 FOR 3)
