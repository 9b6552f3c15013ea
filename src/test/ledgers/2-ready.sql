-- Ledger format 2: ready for cutover, and orders has a copy.
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
CREATE SCHEMA "id$696b88d1_new_2a9dc5c1";
CREATE SCHEMA "id$696b88d1_old_2a9dc5c1";
CREATE SCHEMA keyswap;
CREATE FUNCTION keyswap."id$07084316_fill"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_715825dc text; old_id_715825dc text; names text[];
BEGIN
  BEGIN new_id_715825dc := NEW."short_id"; old_id_715825dc := OLD."short_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$07084316_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_715825dc USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_715825dc USING OLD;
  END;
  IF NOT ((old_id_715825dc IS NULL OR old_id_715825dc = '')) THEN new_id_715825dc := old_id_715825dc; ELSIF TG_NARGS > 0 THEN new_id_715825dc := "keyswap"."id$07084316_fresh"(); END IF;
  IF names IS NULL THEN NEW."short_id" := new_id_715825dc;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_715825dc));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$07084316_fresh"() RETURNS text
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE drawn text;
BEGIN
  FOR attempt IN 0 .. 10 LOOP
    drawn := left(translate(left(encode(overlay(uuid_send(gen_random_uuid()) PLACING ''::bytea FROM 7 FOR 3) || overlay(uuid_send(gen_random_uuid()) PLACING ''::bytea FROM 7 FOR 3), 'base64'), 27), '+/', ''), 8);
    IF NOT EXISTS (SELECT FROM "keyswap"."id$07084316_values" pair WHERE pair.new_key = drawn AND pair.new_key <> '') THEN
      RETURN drawn;
    END IF;
  END LOOP;
  RAISE program_limit_exceeded USING MESSAGE = 'a new key for public.images.short_id collided with an existing one after 10 retries: abort the migration and use a longer format than base62:8';
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_claim_new"(bigint, uuid) RETURNS uuid
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE promised uuid[];
BEGIN
  WITH taken AS (DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = $1 OR r.new_key = $2 RETURNING r.*)
  SELECT array_agg(DISTINCT new_key) INTO promised FROM taken r WHERE r.old_key = $1 AND new_key IS NOT NULL;
  IF cardinality(promised) > 1 THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, relink) VALUES ($1, 'new'); END IF;
  RETURN coalesce(promised[1], $2);
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_claim_old"(uuid, bigint) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE promised bigint[];
BEGIN
  WITH taken AS (DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.new_key = $1 OR r.old_key = $2 RETURNING r.*)
  SELECT array_agg(DISTINCT old_key) INTO promised FROM taken r WHERE r.new_key = $1 AND old_key IS NOT NULL;
  IF cardinality(promised) > 1 THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, relink) VALUES ($1, 'old'); END IF;
  RETURN coalesce(promised[1], $2);
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d21c73ea integer; new_id_6af9ad31 uuid; old_id_d21c73ea integer; old_id_6af9ad31 uuid; names text[];
BEGIN
  BEGIN new_id_d21c73ea := NEW."id"; new_id_6af9ad31 := NEW."newid"; old_id_d21c73ea := OLD."id"; old_id_6af9ad31 := OLD."newid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$39e88c2f_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_6af9ad31 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_d21c73ea USING OLD;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_6af9ad31 USING OLD;
  END;
  IF (NOT ((new_id_d21c73ea IS NULL) = (new_id_6af9ad31 IS NULL)) OR new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea OR (new_id_6af9ad31 IS DISTINCT FROM old_id_6af9ad31 AND (old_id_6af9ad31 IS NOT NULL OR NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica')))) THEN 
    IF true AND NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica') THEN new_id_6af9ad31 := NULL; END IF;
IF TG_OP = 'INSERT' THEN new_id_6af9ad31 := "keyswap"."id$0deb8baf_claim_new"(new_id_d21c73ea, new_id_6af9ad31);
ELSE
  new_id_6af9ad31 := coalesce(old_id_6af9ad31, new_id_6af9ad31);
      IF new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, relink) VALUES (new_id_d21c73ea, 'new'); INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, relink) VALUES (old_id_d21c73ea, 'new'); END IF;
    END IF;
    new_id_6af9ad31 := coalesce(new_id_6af9ad31, encode(set_bit(set_bit(overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(floor(date_part('epoch', clock_timestamp()) * 1000)::bigint), 3) FROM 1 FOR 6), 52, 1), 53, 1), 'hex')::uuid);
 END IF;
  IF names IS NULL THEN NEW."newid" := new_id_6af9ad31;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[2], new_id_6af9ad31));
  END IF;
  IF TG_OP = 'INSERT' THEN DECLARE "keyswap turn" bigint; BEGIN
    "keyswap turn" := CASE WHEN ROW(NEW.id) IS NOT NULL THEN hash_record_extended(ROW(NEW.id), 233540527) END;
    IF "keyswap turn" IS NOT NULL AND NOT "keyswap"."id$0deb8baf_try_turn"("keyswap turn", 15305311977472) THEN
      PERFORM "keyswap"."id$0deb8baf_wait_turn"("keyswap turn", 'SELECT true FROM ONLY ' || TG_RELID::regclass || ' t WHERE (id) = (SELECT id FROM (SELECT ($1).*) t)', NEW);
    END IF;
  EXCEPTION WHEN OTHERS THEN NULL; END; END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_da785e13 integer; new_id_d21c73ea uuid; old_id_d21c73ea uuid; old_id_da785e13 integer; new_id_2d6367f2 boolean; names text[];
BEGIN
  BEGIN new_id_da785e13 := NEW."oldid"; new_id_d21c73ea := NEW."id"; old_id_d21c73ea := OLD."id"; old_id_da785e13 := OLD."oldid"; new_id_2d6367f2 := NEW."keyswap_row";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$39e88c2f_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_d21c73ea USING OLD;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_da785e13 USING OLD;
    new_id_2d6367f2 := to_jsonb(NEW) ->> 'keyswap_row';
  END;
  IF (NOT ((new_id_da785e13 IS NULL) = (new_id_d21c73ea IS NULL)) OR new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea OR (new_id_da785e13 IS DISTINCT FROM old_id_da785e13 AND (old_id_da785e13 IS NOT NULL OR NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica')))) THEN 
    IF TG_OP = 'UPDATE' AND NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica') THEN new_id_da785e13 := NULL; END IF;
IF TG_OP = 'INSERT' THEN new_id_da785e13 := "keyswap"."id$0deb8baf_claim_old"(new_id_d21c73ea, new_id_da785e13);
ELSE
  new_id_da785e13 := coalesce(old_id_da785e13, new_id_da785e13);
      IF new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, relink) VALUES (new_id_d21c73ea, 'old'); INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, relink) VALUES (old_id_d21c73ea, 'old'); END IF;
    END IF;
    new_id_da785e13 := coalesce(new_id_da785e13, ("keyswap"."id$0deb8baf_next_old"()));
 END IF;
  new_id_2d6367f2 := true;
  IF names IS NULL THEN NEW."oldid" := new_id_da785e13; NEW."keyswap_row" := new_id_2d6367f2;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_da785e13, 'keyswap_row', new_id_2d6367f2));
  END IF;
  IF TG_OP = 'INSERT' THEN DECLARE "keyswap turn" bigint; BEGIN
    "keyswap turn" := CASE WHEN ROW(NEW.id) IS NOT NULL THEN hash_record_extended(ROW(NEW.id), 233540527) END;
    IF "keyswap turn" IS NOT NULL AND NOT "keyswap"."id$0deb8baf_try_turn"("keyswap turn", 15305311977472) THEN
      PERFORM "keyswap"."id$0deb8baf_wait_turn"("keyswap turn", 'SELECT true FROM ONLY ' || TG_RELID::regclass || ' t WHERE (id) = (SELECT id FROM (SELECT ($1).*) t)', NEW);
    END IF;
  EXCEPTION WHEN OTHERS THEN NULL; END; END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_deleted_id$f7f3ba48_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE old_id_6af9ad31 uuid; old_id_d21c73ea integer; names text[];
BEGIN
  BEGIN old_id_6af9ad31 := OLD."newid"; old_id_d21c73ea := OLD."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$39e88c2f_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_6af9ad31 USING OLD;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_d21c73ea USING OLD;
  END;
  IF old_id_6af9ad31 IS NOT NULL THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" VALUES (old_id_d21c73ea, old_id_6af9ad31); END IF;
  RETURN OLD;
  IF names IS NULL THEN 
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object());
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_deleted_id$f7f3ba48_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE old_id_da785e13 integer; old_id_d21c73ea uuid; names text[];
BEGIN
  BEGIN old_id_da785e13 := OLD."oldid"; old_id_d21c73ea := OLD."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$39e88c2f_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_da785e13 USING OLD;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_d21c73ea USING OLD;
  END;
  IF old_id_da785e13 IS NOT NULL THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" VALUES (old_id_da785e13, old_id_d21c73ea); END IF;
  RETURN OLD;
  IF names IS NULL THEN 
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object());
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_note"(oid) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
BEGIN
  IF current_setting('keyswap.proving', true) = 'rows' THEN RETURN false; END IF;
  IF current_setting('keyswap.noted', true) IS DISTINCT FROM $1::text THEN
    -- An older snapshot may still show a note that keyswap has dealt with.
    IF current_setting('transaction_isolation') = 'read committed' THEN
      IF EXISTS (SELECT FROM "keyswap"."id$0deb8baf_out_of_step" WHERE relation = $1) THEN RETURN true; END IF;
    END IF;
    INSERT INTO "keyswap"."id$0deb8baf_out_of_step" SELECT oid FROM pg_class WHERE oid = $1 AND relpersistence <> 't';
    PERFORM set_config('keyswap.noted', $1::text, true);
  END IF;
  RETURN true;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_proving"() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$BEGIN RETURN pg_catalog.current_setting('keyswap.proving', true) OPERATOR(pg_catalog.=) 'not null'; END$$;
CREATE TABLE public.users (
    id integer NOT NULL,
    name text,
    newid uuid,
    CONSTRAINT "id$ad9d4a15_new" CHECK (
CASE
    WHEN keyswap."id$0deb8baf_proving"() THEN ((id IS NOT NULL) AND (newid IS NOT NULL))
    WHEN ((id IS NULL) = (newid IS NULL)) THEN true
    ELSE keyswap."id$0deb8baf_note"(tableoid)
END) NO INHERIT
);
CREATE SEQUENCE public.users_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.users_id_seq OWNED BY public.users.id;
CREATE FUNCTION keyswap."id$0deb8baf_fresh_old"() RETURNS integer
    LANGUAGE sql
    RETURN (nextval('public.users_id_seq'::regclass))::integer;
CREATE FUNCTION keyswap."id$0deb8baf_inbound_id$9495a59d_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_2d6367f2 boolean; new_id_da785e13 integer; new_id_d21c73ea uuid; names text[];
BEGIN
  BEGIN new_id_2d6367f2 := NEW."keyswap_row"; new_id_da785e13 := NEW."oldid"; new_id_d21c73ea := NEW."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$39e88c2f_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    new_id_2d6367f2 := to_jsonb(NEW) ->> 'keyswap_row';
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_d21c73ea USING NEW;
  END;
  IF TG_OP = 'INSERT' THEN
    DECLARE copied boolean := new_id_2d6367f2 IS TRUE OR "keyswap"."id$0deb8baf_lists"(E'\\m(insert\\s+into|copy)\\s+("[^"]*"|[^\\s("])+(\\s+as\\s+[^\\s(]+)?\\s*\\((?!\\s*(select|values|with)\\M)([^()]*,)?\\s*"?(oldid)"?\\s*[,)]'); BEGIN
      IF copied OR (new_id_2d6367f2 IS NULL AND new_id_d21c73ea IS NOT NULL) THEN new_id_da785e13 := NULL; END IF;
      
      IF new_id_da785e13 IS NOT NULL THEN new_id_d21c73ea := coalesce((SELECT pair.new_key FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.old_key = new_id_da785e13), new_id_d21c73ea); IF TG_OP = 'UPDATE' THEN RAISE feature_not_supported USING MESSAGE = 'public.users.id can be changed only through the schema of the live key'; END IF;
    new_id_d21c73ea := coalesce((SELECT r.new_key FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = new_id_da785e13 AND r.new_key IS NOT NULL ORDER BY 1 LIMIT 1), coalesce(new_id_d21c73ea, encode(set_bit(set_bit(overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(floor(date_part('epoch', clock_timestamp()) * 1000)::bigint), 3) FROM 1 FOR 6), 52, 1), 53, 1), 'hex')::uuid)); END IF;
    END;
  END IF;
  IF names IS NULL THEN NEW."oldid" := new_id_da785e13; NEW."id" := new_id_d21c73ea;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_da785e13, names[2], new_id_d21c73ea));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_lists"(text) RETURNS boolean
    LANGUAGE plpgsql
    AS $_$
DECLARE asked text := extract(epoch FROM statement_timestamp()) || ' ' || hashtext($1); lists boolean;
BEGIN
  -- A statement of many rows is read once.
  IF starts_with(current_setting('keyswap.lists', true), asked || ' ') THEN
    RETURN right(current_setting('keyswap.lists'), 4) = 'true';
  END IF;
  lists := coalesce(current_query() ~* $1 AND current_query() !~* E'\\m(insert\\s+into|copy)\\s+("[^"]*"|[^\\s("])+(\\s+as\\s+[^\\s(]+)?\\s*\\((?!\\s*(select|values|with)\\M)([^()]*,)?\\s*"?(keyswap_row)"?\\s*[,)]', false);
  PERFORM set_config('keyswap.lists', asked || ' ' || lists, true);
  RETURN lists;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_next_old"() RETURNS integer
    LANGUAGE plpgsql
    AS $_$
BEGIN RETURN "keyswap"."id$0deb8baf_fresh_old"();
EXCEPTION WHEN sequence_generator_limit_exceeded OR numeric_value_out_of_range THEN RETURN NULL; END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_relink"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE child regclass; names text[];
BEGIN
  IF NEW.relink = 'old' THEN
    DECLARE actual bigint := (SELECT pair.old_key FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.new_key = NEW.new_key); BEGIN
      IF actual IS NOT NULL OR NEW.old_key IS NULL THEN DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.new_key = NEW.new_key; END IF;
      IF actual IS NOT NULL AND actual IS DISTINCT FROM NEW.old_key THEN
        child := (SELECT tgrelid FROM pg_trigger WHERE tgname = 'id$1b03b8df_new_columns' LIMIT 1);
        IF child IS NOT NULL THEN
          names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = child AND starts_with(tgname, 'id$1b03b8df_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
          BEGIN
            EXECUTE format('UPDATE %1$s t SET %2$I = $1 WHERE t.%3$I = $2 AND t.%2$I IS DISTINCT FROM $1', child, names[1], names[2]) USING actual, NEW.new_key;
            IF row_security_active(child) THEN RAISE insufficient_privilege; END IF;
          EXCEPTION WHEN insufficient_privilege THEN INSERT INTO "keyswap"."id$0deb8baf_out_of_step" VALUES (child);
          END;
        END IF;
      END IF;
    END;
  END IF;
  IF NEW.relink = 'new' THEN
    DECLARE actual uuid := (SELECT pair.new_key FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.old_key = NEW.old_key); BEGIN
      IF actual IS NOT NULL OR NEW.new_key IS NULL THEN DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = NEW.old_key; END IF;
      IF actual IS NOT NULL AND actual IS DISTINCT FROM NEW.new_key THEN
        child := (SELECT tgrelid FROM pg_trigger WHERE tgname = 'id$1b03b8df_new_columns' LIMIT 1);
        IF child IS NOT NULL THEN
          names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = child AND starts_with(tgname, 'id$1b03b8df_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
          BEGIN
            EXECUTE format('UPDATE %1$s t SET %2$I = $1 WHERE t.%3$I = $2 AND t.%2$I IS DISTINCT FROM $1', child, names[2], names[1]) USING actual, NEW.old_key;
            IF row_security_active(child) THEN RAISE insufficient_privilege; END IF;
          EXCEPTION WHEN insufficient_privilege THEN INSERT INTO "keyswap"."id$0deb8baf_out_of_step" VALUES (child);
          END;
        END IF;
      END IF;
    END;
  END IF;
  RETURN NULL;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_resolve_new"(bigint) RETURNS uuid
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE result uuid;
BEGIN
  IF $1 IS NULL THEN RETURN NULL; END IF;
  SELECT pair.new_key INTO result FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.old_key = $1;
  IF FOUND THEN RETURN result; END IF;
  result := (SELECT r.new_key FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = $1 AND r.new_key IS NOT NULL ORDER BY 1 LIMIT 1);
  IF result IS NULL THEN
    result := encode(set_bit(set_bit(overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(floor(date_part('epoch', clock_timestamp()) * 1000)::bigint), 3) FROM 1 FOR 6), 52, 1), 53, 1), 'hex')::uuid;
    INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, old_key, relink) VALUES (result, $1, 'new');
  END IF;
  RETURN result;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_resolve_old"(uuid) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE result bigint;
BEGIN
  IF $1 IS NULL THEN RETURN NULL; END IF;
  SELECT pair.old_key INTO result FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.new_key = $1;
  IF FOUND THEN RETURN result; END IF;
  result := (SELECT r.old_key FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.new_key = $1 AND r.old_key IS NOT NULL ORDER BY 1 LIMIT 1);
  IF result IS NULL THEN
    result := ("keyswap"."id$0deb8baf_next_old"());
    INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, new_key, relink) VALUES (result, $1, 'old');
  END IF;
  RETURN result;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_try_turn"(bigint, bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $_$
DECLARE
  taken int := coalesce(nullif(current_setting('keyswap.turns', true), ''), '0');
BEGIN
  IF taken < 32 THEN
    taken := set_config('keyswap.turns', (taken + 1)::text, true);
    -- The second lock is shared by those who went ahead because the row was there.
    RETURN pg_try_advisory_xact_lock($1) AND pg_try_advisory_lock(~$1) AND pg_advisory_unlock(~$1);
  END IF;
  -- The server has room for few locks. Past those, upserts of many rows take turns on the whole table.
  IF current_setting('keyswap.bulk', true) IS DISTINCT FROM statement_timestamp() || ' ' || $2 THEN
    PERFORM set_config('keyswap.bulk', statement_timestamp() || ' ' || $2, true);
    IF current_query() ~* '\mon\s+conflict\M' AND NOT pg_try_advisory_xact_lock($2) THEN
      PERFORM "keyswap"."id$0deb8baf_wait_turn"($2, NULL, ROW());
    END IF;
  END IF;
  RETURN true;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_wait_turn"(bigint, text, record) RETURNS void
    LANGUAGE plpgsql
    AS $_$
DECLARE
  started timestamptz := clock_timestamp();
  own_timeout text := current_setting('lock_timeout');
  patience interval := least(interval '2 s', nullif(own_timeout::interval, '0'));
  look timestamptz := started + interval '5 ms';
  -- A transaction that has written nothing can queue for the lock. Any other polls, and so is never part of a deadlock.
  queues boolean := pg_current_xact_id_if_assigned() IS NULL;
  first boolean;
  settled boolean;
  statement text;
BEGIN
  LOOP
    first := pg_try_advisory_xact_lock($1);
    EXIT WHEN first AND pg_try_advisory_lock(~$1) AND pg_advisory_unlock(~$1);
    IF first OR clock_timestamp() > look THEN
      look := clock_timestamp() + (clock_timestamp() - started);
      GET DIAGNOSTICS statement := PG_CONTEXT;
      -- DO NOTHING waits for nobody if the row is there and is not being changed. An error gives back a block's locks.
      BEGIN
        settled := false;
        IF $2 IS NOT NULL AND (first OR concat(statement, current_query()) !~* '\mdo\s+update\M')
           AND pg_try_advisory_xact_lock_shared(~$1) THEN
          BEGIN
            EXECUTE $2 || ' FOR SHARE SKIP LOCKED' INTO settled USING $3;
            RAISE SQLSTATE 'KS002';
          EXCEPTION WHEN OTHERS THEN NULL;
          END;
        END IF;
        EXIT WHEN settled;
        RAISE SQLSTATE 'KS002';
      EXCEPTION WHEN SQLSTATE 'KS002' THEN NULL;
      END;
      -- Nor need a transaction wait for one that is waiting for it.
      EXIT WHEN NOT queues AND EXISTS (
        SELECT FROM pg_locks
        WHERE CASE WHEN locktype = 'advisory' AND granted AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) IN ($1, ~$1)
                   THEN pg_backend_pid() = ANY (pg_blocking_pids(pid)) END);
    END IF;
    EXIT WHEN clock_timestamp() - started > patience;
    BEGIN
      IF queues AND NOT first THEN
        PERFORM set_config('lock_timeout', ceil(greatest(1, extract(epoch FROM look - clock_timestamp()) * 1000))::text, true),
                pg_advisory_xact_lock($1), set_config('lock_timeout', own_timeout, true);
      ELSE
        PERFORM pg_sleep(0.001);
      END IF;
    EXCEPTION WHEN lock_not_available THEN NULL;
    END;
  END LOOP;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_limit"() RETURNS bigint
    LANGUAGE plpgsql
    AS $$
BEGIN RETURN 32; END
$$;
CREATE FUNCTION keyswap."id$696b88d1_misfit"(text, text) RETURNS text
    LANGUAGE plpgsql
    AS $_$
BEGIN
  IF $1 IS NULL THEN RETURN NULL; END IF;
  RAISE data_exception USING MESSAGE = format('the value %s of %s does not convert', $1, $2);
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_seal"(oid, text) RETURNS text
    LANGUAGE plpgsql
    AS $_$
BEGIN RETURN (-- Changes whenever a table's copy has to be made again: its columns, its valid checks, its place in a tree, or its file.
SELECT md5(concat_ws(' ', c.oid, c.relname, (SELECT nspname FROM pg_namespace WHERE oid = c.relnamespace), c.relfilenode, c.relpartbound,
  ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno),
  ARRAY(SELECT concat_ws(' ', attnum, attname, atttypid, atttypmod, attcollation, attnotnull, attislocal, attgenerated,
                         (SELECT adbin FROM pg_attrdef WHERE attgenerated <> '' AND adrelid = attrelid AND adnum = attnum))
        FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum),
  ARRAY(SELECT oid || conname FROM pg_constraint WHERE conrelid = c.oid AND contype IN ('c', 'n') AND convalidated ORDER BY oid)))
FROM pg_class c WHERE c.oid = $1)
|| (-- Changes whenever a write may have missed the copy: the trigger was off, or the copy is not the table that it was.
SELECT concat_ws(' ', pg_relation_filenode(to_regclass($2)), ARRAY(
  SELECT concat_ws(' ', oid, xmin, tgenabled) FROM pg_trigger WHERE tgrelid = $1 AND tgname ~ '^id[$][0-9a-f]{8}_new$' ORDER BY oid))); END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_write_id$8525aaa8_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'public', 'pg_temp'
    SET lock_timeout TO '50'
    SET extra_float_digits TO '3'
    SET "IntervalStyle" TO 'postgres'
    AS $_$
DECLARE
  keys jsonb[];
BEGIN
  BEGIN
    IF NOT (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') THEN INSERT INTO "keyswap"."id$696b88d1_spellings" SELECT DISTINCT CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END, NEW."order_id"::text, false  WHERE NOT (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') AND NEW."order_id"::text <> ('ord_' || (CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END)::text) AND NOT EXISTS (SELECT FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END AND s.old_key = NEW."order_id"::text); END IF;
  EXCEPTION WHEN OTHERS THEN NULL;
  END;
-- Each attempt is a subtransaction, and a transaction with many of those slows the whole server.
  IF set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= "keyswap"."id$696b88d1_limit"() THEN
    BEGIN
      
      IF TG_OP = 'INSERT' THEN INSERT INTO "id$696b88d1_new_2a9dc5c1"."lines" ("order_id", "note") SELECT coalesce((CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END)::uuid, "keyswap"."id$696b88d1_misfit"(NEW."order_id"::text, 'public.lines.order_id')::uuid), NEW."note";
      ELSIF TG_OP = 'UPDATE' THEN UPDATE ONLY "id$696b88d1_new_2a9dc5c1"."lines" c SET "order_id" = coalesce((CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END)::uuid, "keyswap"."id$696b88d1_misfit"(NEW."order_id"::text, 'public.lines.order_id')::uuid), "note" = NEW."note" WHERE hash_record_extended(ROW((c."order_id")::uuid, c."note"), 1802729328) = hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328) AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM ONLY "id$696b88d1_new_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((c."order_id")::uuid, c."note"), 1802729328) = hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328) AND record_image_eq(ROW((c."order_id")::uuid, c."note"), ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note")) LIMIT 1 FOR UPDATE SKIP LOCKED);
      ELSE DELETE FROM ONLY "id$696b88d1_new_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((c."order_id")::uuid, c."note"), 1802729328) = hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328) AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM ONLY "id$696b88d1_new_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((c."order_id")::uuid, c."note"), 1802729328) = hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328) AND record_image_eq(ROW((c."order_id")::uuid, c."note"), ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note")) LIMIT 1 FOR UPDATE SKIP LOCKED);
      END IF;
      IF FOUND THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
  BEGIN
    keys := CASE TG_OP WHEN 'INSERT' THEN ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END)::uuid, NEW."note"), 1802729328))] WHEN 'DELETE' THEN ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328))] ELSE ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((CASE WHEN (NEW."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."order_id"::text COLLATE "C", 'ord_') AND substr(NEW."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."order_id"::text, 5)::uuid END)::uuid, NEW."note"), 1802729328)), jsonb_build_object('hash', hash_record_extended(ROW((CASE WHEN (OLD."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."order_id"::text COLLATE "C", 'ord_') AND substr(OLD."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."order_id"::text, 5)::uuid END)::uuid, OLD."note"), 1802729328))] END;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered. A null says that the copy has to be made again.
    keys := '{NULL}';
  END;
  INSERT INTO "keyswap"."id$696b88d1_log" SELECT DISTINCT 'id$8525aaa8', unnest(keys);
  RETURN NULL;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_write_id$8525aaa8_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'public', 'pg_temp'
    SET lock_timeout TO '50'
    SET extra_float_digits TO '3'
    SET "IntervalStyle" TO 'postgres'
    AS $_$
DECLARE
  keys jsonb[];
BEGIN
-- Each attempt is a subtransaction, and a transaction with many of those slows the whole server.
  IF set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= "keyswap"."id$696b88d1_limit"() THEN
    BEGIN
      
      IF TG_OP = 'INSERT' THEN INSERT INTO "id$696b88d1_old_2a9dc5c1"."lines" ("order_id", "note") SELECT coalesce((coalesce((SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = NEW."order_id" ORDER BY of_key DESC LIMIT 1), ('ord_' || NEW."order_id"::text)))::text, "keyswap"."id$696b88d1_misfit"(NEW."order_id"::text, 'public.lines.order_id')::text), NEW."note";
      ELSIF TG_OP = 'UPDATE' THEN UPDATE ONLY "id$696b88d1_old_2a9dc5c1"."lines" c SET "order_id" = CASE WHEN NEW."order_id" = OLD."order_id" THEN c."order_id" ELSE coalesce((coalesce((SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = NEW."order_id" ORDER BY of_key DESC LIMIT 1), ('ord_' || NEW."order_id"::text)))::text, "keyswap"."id$696b88d1_misfit"(NEW."order_id"::text, 'public.lines.order_id')::text) END, "note" = NEW."note" WHERE hash_record_extended(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), 1802729328) = hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328) AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM ONLY "id$696b88d1_old_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), 1802729328) = hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328) AND record_image_eq(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), ROW((OLD."order_id")::uuid, OLD."note")) LIMIT 1 FOR UPDATE SKIP LOCKED);
      ELSE DELETE FROM ONLY "id$696b88d1_old_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), 1802729328) = hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328) AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM ONLY "id$696b88d1_old_2a9dc5c1"."lines" c WHERE hash_record_extended(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), 1802729328) = hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328) AND record_image_eq(ROW((CASE WHEN (c."order_id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."order_id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."order_id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."order_id"::text COLLATE "C", 'ord_') AND substr(c."order_id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."order_id"::text, 5)::uuid END)::uuid, c."note"), ROW((OLD."order_id")::uuid, OLD."note")) LIMIT 1 FOR UPDATE SKIP LOCKED);
      END IF;
      IF FOUND THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
  BEGIN
    keys := CASE TG_OP WHEN 'INSERT' THEN ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((NEW."order_id")::uuid, NEW."note"), 1802729328))] WHEN 'DELETE' THEN ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328))] ELSE ARRAY[jsonb_build_object('hash', hash_record_extended(ROW((NEW."order_id")::uuid, NEW."note"), 1802729328)), jsonb_build_object('hash', hash_record_extended(ROW((OLD."order_id")::uuid, OLD."note"), 1802729328))] END;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered. A null says that the copy has to be made again.
    keys := '{NULL}';
  END;
  INSERT INTO "keyswap"."id$696b88d1_log" SELECT DISTINCT 'id$8525aaa8', unnest(keys);
  RETURN NULL;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_write_id$96584038_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'public', 'pg_temp'
    SET lock_timeout TO '50'
    SET extra_float_digits TO '3'
    SET "IntervalStyle" TO 'postgres'
    AS $_$
DECLARE
  keys jsonb[];
BEGIN
  BEGIN
    IF TG_OP <> 'INSERT' AND OLD."id" IS DISTINCT FROM NEW."id" AND NOT (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') THEN DELETE FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = CASE WHEN (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."id"::text COLLATE "C", 'ord_') AND substr(OLD."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."id"::text, 5)::uuid END AND s.of_key; END IF;IF NOT (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') THEN INSERT INTO "keyswap"."id$696b88d1_spellings" SELECT DISTINCT CASE WHEN (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."id"::text COLLATE "C", 'ord_') AND substr(NEW."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."id"::text, 5)::uuid END, NEW."id"::text, true  WHERE NOT (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') AND NEW."id"::text <> ('ord_' || (CASE WHEN (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."id"::text COLLATE "C", 'ord_') AND substr(NEW."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."id"::text, 5)::uuid END)::text) AND NOT EXISTS (SELECT FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = CASE WHEN (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."id"::text COLLATE "C", 'ord_') AND substr(NEW."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."id"::text, 5)::uuid END AND s.old_key = NEW."id"::text AND s.of_key); END IF;
  EXCEPTION WHEN OTHERS THEN NULL;
  END;
-- Each attempt is a subtransaction, and a transaction with many of those slows the whole server.
  IF set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= "keyswap"."id$696b88d1_limit"() THEN
    BEGIN
      
      IF TG_OP = 'INSERT' THEN INSERT INTO "id$696b88d1_new_2a9dc5c1"."orders" ("id", "note") SELECT coalesce((CASE WHEN (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."id"::text COLLATE "C", 'ord_') AND substr(NEW."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."id"::text, 5)::uuid END)::uuid, "keyswap"."id$696b88d1_misfit"(NEW."id"::text, 'public.orders.id')::uuid), NEW."note";
      ELSIF TG_OP = 'UPDATE' THEN UPDATE ONLY "id$696b88d1_new_2a9dc5c1"."orders" c SET "id" = coalesce((CASE WHEN (NEW."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND NEW."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(NEW."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(NEW."id"::text COLLATE "C", 'ord_') AND substr(NEW."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(NEW."id"::text, 5)::uuid END)::uuid, "keyswap"."id$696b88d1_misfit"(NEW."id"::text, 'public.orders.id')::uuid), "note" = NEW."note" WHERE c."id" = (CASE WHEN (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."id"::text COLLATE "C", 'ord_') AND substr(OLD."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."id"::text, 5)::uuid END)::uuid AND record_image_eq(ROW((c."id")::uuid, c."note"), ROW((CASE WHEN (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."id"::text COLLATE "C", 'ord_') AND substr(OLD."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."id"::text, 5)::uuid END)::uuid, OLD."note"));
      ELSE DELETE FROM ONLY "id$696b88d1_new_2a9dc5c1"."orders" c WHERE c."id" = (CASE WHEN (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."id"::text COLLATE "C", 'ord_') AND substr(OLD."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."id"::text, 5)::uuid END)::uuid AND record_image_eq(ROW((c."id")::uuid, c."note"), ROW((CASE WHEN (OLD."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND OLD."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(OLD."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(OLD."id"::text COLLATE "C", 'ord_') AND substr(OLD."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(OLD."id"::text, 5)::uuid END)::uuid, OLD."note"));
      END IF;
      IF FOUND THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
  BEGIN
    keys := CASE TG_OP WHEN 'INSERT' THEN ARRAY[jsonb_build_object('id', NEW."id")] WHEN 'DELETE' THEN ARRAY[jsonb_build_object('id', OLD."id")] ELSE ARRAY[jsonb_build_object('id', NEW."id"), jsonb_build_object('id', OLD."id")] END;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered. A null says that the copy has to be made again.
    keys := '{NULL}';
  END;
  INSERT INTO "keyswap"."id$696b88d1_log" SELECT DISTINCT 'id$96584038', unnest(keys);
  RETURN NULL;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_write_id$96584038_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'public', 'pg_temp'
    SET lock_timeout TO '50'
    SET extra_float_digits TO '3'
    SET "IntervalStyle" TO 'postgres'
    AS $_$
DECLARE
  keys jsonb[];
BEGIN
-- Each attempt is a subtransaction, and a transaction with many of those slows the whole server.
  IF set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= "keyswap"."id$696b88d1_limit"() THEN
    BEGIN
      
      IF TG_OP = 'INSERT' THEN INSERT INTO "id$696b88d1_old_2a9dc5c1"."orders" ("id", "note") SELECT coalesce((coalesce((SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = NEW."id" ORDER BY of_key DESC LIMIT 1), ('ord_' || NEW."id"::text)))::text, "keyswap"."id$696b88d1_misfit"(NEW."id"::text, 'public.orders.id')::text), NEW."note";
      ELSIF TG_OP = 'UPDATE' THEN UPDATE ONLY "id$696b88d1_old_2a9dc5c1"."orders" c SET "id" = CASE WHEN NEW."id" = OLD."id" THEN c."id" ELSE coalesce((coalesce((SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = NEW."id" ORDER BY of_key DESC LIMIT 1), ('ord_' || NEW."id"::text)))::text, "keyswap"."id$696b88d1_misfit"(NEW."id"::text, 'public.orders.id')::text) END, "note" = NEW."note" WHERE c."id" = ANY ((ARRAY(SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = OLD."id") || (('ord_' || OLD."id"::text))::text)::text[]) AND record_image_eq(ROW((CASE WHEN (c."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."id"::text COLLATE "C", 'ord_') AND substr(c."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."id"::text, 5)::uuid END)::uuid, c."note"), ROW((OLD."id")::uuid, OLD."note"));
      ELSE DELETE FROM ONLY "id$696b88d1_old_2a9dc5c1"."orders" c WHERE c."id" = ANY ((ARRAY(SELECT old_key FROM "keyswap"."id$696b88d1_spellings" s WHERE s.new_key = OLD."id") || (('ord_' || OLD."id"::text))::text)::text[]) AND record_image_eq(ROW((CASE WHEN (c."id"::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND c."id"::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(c."id"::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(c."id"::text COLLATE "C", 'ord_') AND substr(c."id"::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(c."id"::text, 5)::uuid END)::uuid, c."note"), ROW((OLD."id")::uuid, OLD."note"));
      END IF;
      IF FOUND THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
  BEGIN
    keys := CASE TG_OP WHEN 'INSERT' THEN ARRAY[jsonb_build_object('id', NEW."id")] WHEN 'DELETE' THEN ARRAY[jsonb_build_object('id', OLD."id")] ELSE ARRAY[jsonb_build_object('id', NEW."id"), jsonb_build_object('id', OLD."id")] END;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered. A null says that the copy has to be made again.
    keys := '{NULL}';
  END;
  INSERT INTO "keyswap"."id$696b88d1_log" SELECT DISTINCT 'id$96584038', unnest(keys);
  RETURN NULL;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d3d82f2b integer; new_id_9db5471c uuid; old_id_d3d82f2b integer; old_id_9db5471c uuid; names text[];
BEGIN
  BEGIN new_id_d3d82f2b := NEW."user_id"; new_id_9db5471c := NEW."newuser_id"; old_id_d3d82f2b := OLD."user_id"; old_id_9db5471c := OLD."newuser_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$1b03b8df_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_d3d82f2b USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_9db5471c USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_d3d82f2b USING OLD;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_9db5471c USING OLD;
  END;
  IF (NOT ((new_id_d3d82f2b IS NULL) = (new_id_9db5471c IS NULL)) OR new_id_d3d82f2b IS DISTINCT FROM old_id_d3d82f2b OR (new_id_9db5471c IS DISTINCT FROM old_id_9db5471c AND (old_id_9db5471c IS NOT NULL OR NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica')))) THEN new_id_9db5471c := "keyswap"."id$0deb8baf_resolve_new"(new_id_d3d82f2b); END IF;
  IF names IS NULL THEN NEW."newuser_id" := new_id_9db5471c;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[2], new_id_9db5471c));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_b1d07744 integer; new_id_d3d82f2b uuid; old_id_d3d82f2b uuid; old_id_b1d07744 integer; new_id_2d6367f2 boolean; names text[];
BEGIN
  BEGIN new_id_b1d07744 := NEW."olduser_id"; new_id_d3d82f2b := NEW."user_id"; old_id_d3d82f2b := OLD."user_id"; old_id_b1d07744 := OLD."olduser_id"; new_id_2d6367f2 := NEW."keyswap_row";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$1b03b8df_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_b1d07744 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_d3d82f2b USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_d3d82f2b USING OLD;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_b1d07744 USING OLD;
    new_id_2d6367f2 := to_jsonb(NEW) ->> 'keyswap_row';
  END;
  IF (NOT ((new_id_b1d07744 IS NULL) = (new_id_d3d82f2b IS NULL)) OR new_id_d3d82f2b IS DISTINCT FROM old_id_d3d82f2b OR (new_id_b1d07744 IS DISTINCT FROM old_id_b1d07744 AND (old_id_b1d07744 IS NOT NULL OR NOT (current_setting('keyswap.backfill', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica')))) THEN new_id_b1d07744 := "keyswap"."id$0deb8baf_resolve_old"(new_id_d3d82f2b); END IF;
  new_id_2d6367f2 := true;
  IF names IS NULL THEN NEW."olduser_id" := new_id_b1d07744; NEW."keyswap_row" := new_id_2d6367f2;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_b1d07744, 'keyswap_row', new_id_2d6367f2));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_inbound_id$a9aac9e2_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_2d6367f2 boolean; new_id_b1d07744 integer; new_id_d3d82f2b uuid; names text[];
BEGIN
  BEGIN new_id_2d6367f2 := NEW."keyswap_row"; new_id_b1d07744 := NEW."olduser_id"; new_id_d3d82f2b := NEW."user_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute WHERE tgrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND starts_with(tgname, 'id$1b03b8df_new_columns') AND attrelid = tgrelid AND attnum = number ORDER BY position);
    new_id_2d6367f2 := to_jsonb(NEW) ->> 'keyswap_row';
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_b1d07744 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_d3d82f2b USING NEW;
  END;
  IF TG_OP = 'INSERT' THEN
    DECLARE copied boolean := new_id_2d6367f2 IS TRUE OR "keyswap"."id$0deb8baf_lists"(E'\\m(insert\\s+into|copy)\\s+("[^"]*"|[^\\s("])+(\\s+as\\s+[^\\s(]+)?\\s*\\((?!\\s*(select|values|with)\\M)([^()]*,)?\\s*"?(olduser_id)"?\\s*[,)]'); BEGIN
      IF copied OR (new_id_2d6367f2 IS NULL AND new_id_d3d82f2b IS NOT NULL) THEN new_id_b1d07744 := NULL; END IF;
      IF new_id_d3d82f2b IS NOT NULL THEN new_id_b1d07744 := NULL; END IF;
      IF new_id_b1d07744 IS NOT NULL AND NOT ((new_id_b1d07744 IS NULL) = (new_id_d3d82f2b IS NULL)) THEN new_id_d3d82f2b := "keyswap"."id$0deb8baf_resolve_new"(new_id_b1d07744);
        IF new_id_d3d82f2b IS NULL AND new_id_b1d07744 IS NOT NULL THEN
          RAISE data_exception USING MESSAGE = format('%s cannot hold the key %s', 'public.posts.user_id', new_id_b1d07744);
        END IF; END IF;
    END;
  END IF;
  IF names IS NULL THEN NEW."olduser_id" := new_id_b1d07744; NEW."user_id" := new_id_d3d82f2b;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_b1d07744, names[2], new_id_d3d82f2b));
  END IF;
  RETURN NEW;
END
$_$;
CREATE TABLE "id$696b88d1_new_2a9dc5c1".lines (
    order_id uuid,
    note text
);
CREATE TABLE "id$696b88d1_new_2a9dc5c1".orders (
    id uuid NOT NULL,
    note text
);
CREATE TABLE keyswap.backfill (
    migration bigint NOT NULL,
    id text NOT NULL,
    file text NOT NULL,
    next_page bigint NOT NULL,
    end_page bigint NOT NULL
);
CREATE TABLE keyswap.control (
    migration bigint NOT NULL,
    paused boolean DEFAULT false NOT NULL,
    max_lag_millis bigint DEFAULT 0 NOT NULL,
    wal_bytes_per_second bigint DEFAULT 0 NOT NULL,
    rows_per_second bigint DEFAULT 0 NOT NULL,
    progress jsonb
);
CREATE TABLE keyswap.delivery (
    id bigint NOT NULL,
    migration bigint NOT NULL,
    key jsonb NOT NULL,
    old_value text NOT NULL,
    new_value text NOT NULL,
    phase text DEFAULT 'PREPARE'::text NOT NULL,
    seen jsonb,
    error text
);
ALTER TABLE keyswap.delivery ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyswap.delivery_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE keyswap.event (
    id bigint NOT NULL,
    migration bigint NOT NULL,
    at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    login text DEFAULT SESSION_USER NOT NULL,
    action text NOT NULL,
    detail text NOT NULL,
    lock_held_millis double precision
);
ALTER TABLE keyswap.event ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyswap.event_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.images (
    id integer NOT NULL,
    short_id text,
    CONSTRAINT "id$74f8cd98_new" CHECK (((short_id IS NOT NULL) AND (short_id <> ''::text)))
);
CREATE VIEW keyswap."id$07084316_values" AS
 SELECT images.short_id AS new_key
   FROM public.images;
CREATE TABLE keyswap."id$0deb8baf_out_of_step" (
    relation regclass NOT NULL
);
ALTER TABLE ONLY keyswap."id$0deb8baf_out_of_step" REPLICA IDENTITY FULL;
CREATE VIEW keyswap."id$0deb8baf_pairs_id$5da5eff3" AS
 SELECT users.id AS old_key,
    users.newid AS new_key
   FROM public.users;
CREATE TABLE keyswap."id$0deb8baf_reserved" (
    old_key bigint,
    new_key uuid,
    relink text
);
ALTER TABLE ONLY keyswap."id$0deb8baf_reserved" REPLICA IDENTITY FULL;
CREATE TABLE keyswap."id$696b88d1_copies" (
    source regclass NOT NULL,
    copy text NOT NULL,
    standby text NOT NULL,
    seal text NOT NULL,
    locator text NOT NULL,
    phase text NOT NULL,
    verified boolean DEFAULT false NOT NULL
);
CREATE TABLE keyswap."id$696b88d1_log" (
    copy text NOT NULL,
    key jsonb
);
CREATE TABLE keyswap."id$696b88d1_ranges" (
    relation regclass NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL
);
CREATE TABLE keyswap."id$696b88d1_spellings" (
    new_key uuid NOT NULL,
    old_key text NOT NULL,
    of_key boolean NOT NULL
);
CREATE TABLE keyswap.ledger_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);
CREATE TABLE keyswap.member (
    migration bigint NOT NULL,
    "position" integer NOT NULL,
    role text NOT NULL,
    relation regclass NOT NULL,
    relation_oid oid NOT NULL,
    relation_name text NOT NULL,
    name text NOT NULL,
    number integer NOT NULL,
    detail text
);
COMMENT ON TABLE keyswap.member IS 'The columns that a migration knows. It may have several keys.';
CREATE TABLE keyswap.migration (
    id bigint NOT NULL,
    key_table regclass NOT NULL,
    state text NOT NULL,
    spec jsonb NOT NULL,
    origin jsonb NOT NULL,
    originals jsonb DEFAULT '{}'::jsonb NOT NULL,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
);
COMMENT ON COLUMN keyswap.migration.spec IS 'The options of the migration, with its strategy.';
ALTER TABLE keyswap.migration ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyswap.migration_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE keyswap.pending (
    id bigint NOT NULL,
    migration bigint NOT NULL,
    blocks_swap boolean NOT NULL,
    step jsonb NOT NULL,
    added_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE keyswap.pending ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyswap.pending_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE SEQUENCE public.images_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.images_id_seq OWNED BY public.images.id;
CREATE TABLE public.lines (
    order_id text,
    note text
);
CREATE TABLE public.orders (
    id text DEFAULT ('ord_'::text || gen_random_uuid()) NOT NULL,
    note text
);
CREATE TABLE public.posts (
    user_id integer,
    title text,
    newuser_id uuid,
    CONSTRAINT "id$fe53637c_new" CHECK (
CASE
    WHEN keyswap."id$0deb8baf_proving"() THEN ((user_id IS NOT NULL) AND (newuser_id IS NOT NULL))
    WHEN ((user_id IS NULL) = (newuser_id IS NULL)) THEN true
    ELSE keyswap."id$0deb8baf_note"(tableoid)
END) NO INHERIT
);
ALTER TABLE ONLY public.images ALTER COLUMN id SET DEFAULT nextval('public.images_id_seq'::regclass);
ALTER TABLE ONLY public.users ALTER COLUMN id SET DEFAULT nextval('public.users_id_seq'::regclass);
INSERT INTO "id$696b88d1_new_2a9dc5c1".lines VALUES ('71643a2e-ecdb-4353-99d5-4307e16654ef', 'of o1');
INSERT INTO "id$696b88d1_new_2a9dc5c1".lines VALUES ('bd3c0f0c-59c7-44d6-97a1-879ff1a15f76', 'of o2');
INSERT INTO "id$696b88d1_new_2a9dc5c1".lines VALUES ('ffa396d8-e9fa-4ddd-a8a4-c84bdc2a53f9', 'of o3');
INSERT INTO "id$696b88d1_new_2a9dc5c1".orders VALUES ('71643a2e-ecdb-4353-99d5-4307e16654ef', 'o1');
INSERT INTO "id$696b88d1_new_2a9dc5c1".orders VALUES ('bd3c0f0c-59c7-44d6-97a1-879ff1a15f76', 'o2');
INSERT INTO "id$696b88d1_new_2a9dc5c1".orders VALUES ('ffa396d8-e9fa-4ddd-a8a4-c84bdc2a53f9', 'o3');
INSERT INTO keyswap.backfill VALUES (2, 'id$e7743931', '16655 16655', 1, 1);
INSERT INTO keyswap.backfill VALUES (2, 'id$739ee353', '16663 16663', 1, 1);
INSERT INTO keyswap.backfill VALUES (3, 'id$7fc51cb1_new', '16674 16674', 1, 1);
INSERT INTO keyswap.control VALUES (1, false, 0, 0, 0, NULL);
INSERT INTO keyswap.control VALUES (2, false, 0, 0, 0, NULL);
INSERT INTO keyswap.control VALUES (3, false, 0, 0, 0, NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (1, 1, '2026-12-24 09:14:13.731943+00', 'app_owner', 'lock', 'Start logging the writes to public.orders', 19.1);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (2, 1, '2026-12-24 09:14:13.788506+00', 'app_owner', 'lock', 'Start logging the writes to public.lines', 17);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (3, 1, '2026-12-24 09:14:13.912212+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (4, 1, '2026-12-24 09:14:14.58186+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (5, 1, '2026-12-24 09:14:15.163295+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (6, 1, '2026-12-24 09:14:15.615201+00', 'app_owner', 'lock', 'Apply the last logged writes to public.orders, and write to its copy from now on', 5.2);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (7, 1, '2026-12-24 09:14:15.670851+00', 'app_owner', 'lock', 'Apply the last logged writes to public.lines, and write to its copy from now on', 8.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (8, 1, '2026-12-24 09:14:16.031009+00', 'app_owner', 'lock', 'Try the swap and the swap back, and undo both', 19.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (9, 1, '2026-12-24 09:14:16.04863+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (10, 2, '2026-12-24 09:14:21.19509+00', 'app_owner', 'lock', 'Add shadow columns to public.users', 1.5);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (11, 2, '2026-12-24 09:14:21.214325+00', 'app_owner', 'lock', 'Add shadow columns to public.posts', 0.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (12, 2, '2026-12-24 09:14:21.373897+00', 'app_owner', 'lock', 'Install the copy trigger on public.users', 1.1);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (13, 2, '2026-12-24 09:14:21.392871+00', 'app_owner', 'lock', 'Install the copy trigger on public.posts', 0.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (14, 2, '2026-12-24 09:14:21.43764+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (15, 2, '2026-12-24 09:14:22.617383+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (16, 2, '2026-12-24 09:14:22.747239+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (17, 2, '2026-12-24 09:14:23.059985+00', 'app_owner', 'lock', 'Add the row guard to public.users', 0.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (18, 2, '2026-12-24 09:14:23.076746+00', 'app_owner', 'lock', 'Add the row guard to public.posts', 0.4);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (19, 2, '2026-12-24 09:14:23.421821+00', 'app_owner', 'lock', 'Try the swap and the swap back, and undo both', 20.1);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (20, 2, '2026-12-24 09:14:23.430655+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (21, 3, '2026-12-24 09:14:27.856325+00', 'app_owner', 'lock', 'Add public.images.short_id', 2.4);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (22, 3, '2026-12-24 09:14:28.329602+00', 'app_owner', 'lock', 'Note the columns that the trigger of public.images.short_id uses', 0.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (23, 3, '2026-12-24 09:14:28.376474+00', 'app_owner', 'lock', 'Install the trigger for public.images.short_id', 0.4);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (24, 3, '2026-12-24 09:14:28.428864+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (25, 3, '2026-12-24 09:14:29.170992+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (26, 3, '2026-12-24 09:14:29.383758+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (27, 3, '2026-12-24 09:14:29.587195+00', 'app_owner', 'lock', 'Add the row guard to public.images', 0.7);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (28, 3, '2026-12-24 09:14:29.605759+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap."id$696b88d1_copies" VALUES ('public.orders', 'id$96584038', '"id$696b88d1_new_2a9dc5c1"."orders"', '58e285098a3bebfc6246ab1a0bc7c80d16828 {"16825 852 A"}', 'key of "id"', 'SETTLED', true);
INSERT INTO keyswap."id$696b88d1_copies" VALUES ('public.lines', 'id$8525aaa8', '"id$696b88d1_new_2a9dc5c1"."lines"', '8c539af0751669d89d553adc7bc3f0ca16833 {"16827 853 A"}', 'hash of "order_id", "note"', 'SETTLED', true);
INSERT INTO keyswap."id$696b88d1_ranges" VALUES ('public.orders', 0, 0);
INSERT INTO keyswap."id$696b88d1_ranges" VALUES ('public.lines', 0, 0);
INSERT INTO keyswap.ledger_history VALUES (1, '1', 'ledger', 'SQL', 'V1__ledger.sql', -1514353270, 'keyswap', '2026-12-24 09:14:12.389212', 99, true);
INSERT INTO keyswap.ledger_history VALUES (2, '2', 'strategies', 'SQL', 'V2__strategies.sql', -1867686478, 'keyswap', '2026-12-24 09:14:12.576856', 21, true);
INSERT INTO keyswap.member VALUES (1, 1, 'KEY', 'public.orders', 16636, 'public.orders', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (1, 2, 'TWIN', 'public.orders', 16636, 'public.orders', 'id', 1, '{"tableId":"id$96584038","routineId":"id$696b88d1","id":"id$c466e8ba","old":{"shadowName":"id$c466e8ba_old","type":"text","baseType":"text","number":1},"fresh":{"shadowName":"id$c466e8ba_new","type":"uuid","baseType":"uuid","number":0}}');
INSERT INTO keyswap.member VALUES (1, 3, 'TWIN', 'public.lines', 16644, 'public.lines', 'order_id', 1, '{"tableId":"id$8525aaa8","routineId":"id$01a3185e","id":"id$84112135","old":{"shadowName":"id$84112135_old","type":"text","baseType":"text","number":1},"fresh":{"shadowName":"id$84112135_new","type":"uuid","baseType":"uuid","number":0}}');
INSERT INTO keyswap.member VALUES (2, 1, 'KEY', 'public.users', 16655, 'public.users', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (2, 2, 'TWIN', 'public.users', 16655, 'public.users', 'id', 1, '{"tableId":"id$5b7dcd14","routineId":"id$0deb8baf","id":"id$5da5eff3","old":{"shadowName":"oldid","type":"integer","baseType":"integer","number":1},"fresh":{"shadowName":"newid","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (2, 3, 'TWIN', 'public.posts', 16663, 'public.posts', 'user_id', 1, '{"tableId":"id$87e38948","routineId":"id$a9e77082","id":"id$3a86d58f","old":{"shadowName":"olduser_id","type":"integer","baseType":"integer","number":1},"fresh":{"shadowName":"newuser_id","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (3, 1, 'KEY', 'public.images', 16674, 'public.images', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (3, 2, 'ID', 'public.images', 16674, 'public.images', 'short_id', 2, NULL);
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (3, 'public.images', 'READY', '{"to": null, "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": "base62:8", "strategy": null, "timeFrom": null, "addColumn": "short_id", "newSchema": null, "oldSchema": null, "definitions": null, "stripPrefix": null, "defaultExpression": null}', '{"table": "images", "column": "short_id", "hooked": false, "newType": "text", "oldType": "none", "routineId": "id$07084316", "searchPath": ["public"], "wasNotNull": false, "oldBaseType": "none", "viewSchemas": [], "ownGenerator": false, "userSettings": {"TimeZone": "Etc/UTC", "DateStyle": "ISO, MDY"}}', '{}', '2026-12-24 09:14:27.689626+00', '2026-12-24 09:14:29.597953+00');
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (1, 'public.orders', 'READY', '{"to": "uuid", "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": null, "strategy": "copy", "timeFrom": null, "addColumn": null, "newSchema": null, "oldSchema": null, "definitions": null, "stripPrefix": "ord_", "defaultExpression": null}', '{"table": "orders", "column": "id", "hooked": false, "newType": "uuid", "oldType": "text", "routineId": "", "searchPath": ["public"], "wasNotNull": true, "oldBaseType": "text", "viewSchemas": [], "ownGenerator": false, "userSettings": {"TimeZone": "Etc/UTC", "DateStyle": "ISO, MDY"}}', '{}', '2026-12-24 09:14:12.765641+00', '2026-12-24 09:14:16.039542+00');
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (2, 'public.users', 'READY', '{"to": null, "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": "uuid7", "strategy": null, "timeFrom": null, "addColumn": null, "newSchema": null, "oldSchema": null, "definitions": null, "stripPrefix": null, "defaultExpression": null}', '{"table": "users", "column": "id", "hooked": false, "newType": "uuid", "oldType": "integer", "routineId": "", "searchPath": ["public"], "wasNotNull": true, "oldBaseType": "integer", "viewSchemas": [], "ownGenerator": false, "userSettings": {"TimeZone": "Etc/UTC", "DateStyle": "ISO, MDY"}}', '{}', '2026-12-24 09:14:20.69998+00', '2026-12-24 09:14:23.423284+00');
INSERT INTO public.images VALUES (1, 'D8enblmk');
INSERT INTO public.images VALUES (2, 'sfLdrdvM');
INSERT INTO public.images VALUES (3, 'VkUh3lfB');
INSERT INTO public.lines VALUES ('ord_71643a2e-ecdb-4353-99d5-4307e16654ef', 'of o1');
INSERT INTO public.lines VALUES ('ord_bd3c0f0c-59c7-44d6-97a1-879ff1a15f76', 'of o2');
INSERT INTO public.lines VALUES ('ord_ffa396d8-e9fa-4ddd-a8a4-c84bdc2a53f9', 'of o3');
INSERT INTO public.orders VALUES ('ord_71643a2e-ecdb-4353-99d5-4307e16654ef', 'o1');
INSERT INTO public.orders VALUES ('ord_bd3c0f0c-59c7-44d6-97a1-879ff1a15f76', 'o2');
INSERT INTO public.orders VALUES ('ord_ffa396d8-e9fa-4ddd-a8a4-c84bdc2a53f9', 'o3');
INSERT INTO public.posts VALUES (1, 'by u1', '01a2a754-7e0b-7dbb-bf42-e1c0176d2f7b');
INSERT INTO public.posts VALUES (2, 'by u2', '01a2a754-7e0e-77e8-8c8b-2f070e1f83ac');
INSERT INTO public.posts VALUES (3, 'by u3', '01a2a754-7e1f-7aba-86dd-2ad04155b5ed');
INSERT INTO public.users VALUES (1, 'u1', '01a2a754-7e0b-7dbb-bf42-e1c0176d2f7b');
INSERT INTO public.users VALUES (2, 'u2', '01a2a754-7e0e-77e8-8c8b-2f070e1f83ac');
INSERT INTO public.users VALUES (3, 'u3', '01a2a754-7e1f-7aba-86dd-2ad04155b5ed');
SELECT pg_catalog.setval('keyswap.delivery_id_seq', 1, false);
SELECT pg_catalog.setval('keyswap.event_id_seq', 28, true);
SELECT pg_catalog.setval('keyswap.migration_id_seq', 3, true);
SELECT pg_catalog.setval('keyswap.pending_id_seq', 1, false);
SELECT pg_catalog.setval('public.images_id_seq', 3, true);
SELECT pg_catalog.setval('public.users_id_seq', 3, true);
ALTER TABLE ONLY "id$696b88d1_new_2a9dc5c1".orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY keyswap.backfill
    ADD CONSTRAINT backfill_pkey PRIMARY KEY (migration, id);
ALTER TABLE ONLY keyswap.control
    ADD CONSTRAINT control_pkey PRIMARY KEY (migration);
ALTER TABLE ONLY keyswap.delivery
    ADD CONSTRAINT delivery_pkey PRIMARY KEY (id);
ALTER TABLE ONLY keyswap.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (id);
ALTER TABLE ONLY keyswap."id$696b88d1_copies"
    ADD CONSTRAINT "id$696b88d1_copies_pkey" PRIMARY KEY (source);
ALTER TABLE ONLY keyswap.ledger_history
    ADD CONSTRAINT ledger_history_pk PRIMARY KEY (installed_rank);
ALTER TABLE ONLY keyswap.member
    ADD CONSTRAINT member_pkey PRIMARY KEY (migration, "position");
ALTER TABLE ONLY keyswap.migration
    ADD CONSTRAINT migration_pkey PRIMARY KEY (id);
ALTER TABLE ONLY keyswap.pending
    ADD CONSTRAINT pending_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.images
    ADD CONSTRAINT images_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
CREATE INDEX "id$2ba428f9_new" ON "id$696b88d1_new_2a9dc5c1".lines USING btree (hash_record_extended(ROW(order_id, note), (1802729328)::bigint));
CREATE INDEX delivery_key_idx ON keyswap.delivery USING hash (key);
CREATE INDEX delivery_migration_phase_id_idx ON keyswap.delivery USING btree (migration, phase, id);
CREATE INDEX event_migration_idx ON keyswap.event USING btree (migration);
CREATE INDEX "id$0deb8baf_reserved_new_key_idx" ON keyswap."id$0deb8baf_reserved" USING btree (new_key);
CREATE INDEX "id$0deb8baf_reserved_old_key_idx" ON keyswap."id$0deb8baf_reserved" USING btree (old_key);
CREATE INDEX "id$696b88d1_log_copy_idx" ON keyswap."id$696b88d1_log" USING btree (copy);
CREATE INDEX "id$696b88d1_log_copy_idx1" ON keyswap."id$696b88d1_log" USING btree (copy) WHERE (key IS NULL);
CREATE INDEX "id$696b88d1_spellings_new_key_idx" ON keyswap."id$696b88d1_spellings" USING btree (new_key);
CREATE INDEX ledger_history_s_idx ON keyswap.ledger_history USING btree (success);
CREATE INDEX "id$2ba428f9_new" ON public.lines USING btree (hash_record_extended(ROW(
CASE
    WHEN ((((order_id COLLATE "C") ~~ 'ord\_________-____-____-____-____________'::text) AND ((order_id COLLATE "C") !~~ '%-%-%-%-%-%'::text) AND ((substr(order_id, 5) COLLATE "C") !~ '[^0-9a-f-]'::text)) OR (starts_with((order_id COLLATE "C"), 'ord_'::text) AND ((substr(order_id, 5) COLLATE "C") ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$'::text))) THEN (substr(order_id, 5))::uuid
    ELSE NULL::uuid
END, note), (1802729328)::bigint));
CREATE UNIQUE INDEX "id$35db5c54_new" ON public.images USING btree (short_id) WHERE (short_id <> ''::text);
CREATE UNIQUE INDEX "id$459def2a_new" ON public.users USING btree (newid);
CREATE UNIQUE INDEX "id$459def2a_old" ON public.users USING btree (id);
CREATE UNIQUE INDEX "id$b7ba6a5a_new" ON public.images USING btree (short_id);
CREATE CONSTRAINT TRIGGER relink AFTER INSERT ON keyswap."id$0deb8baf_reserved" DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN ((new.relink IS NOT NULL)) EXECUTE FUNCTION keyswap."id$0deb8baf_relink"();
ALTER TABLE keyswap."id$0deb8baf_reserved" ENABLE ALWAYS TRIGGER relink;
CREATE TRIGGER "id$07084316_new_columns" BEFORE UPDATE OF short_id ON public.images FOR EACH STATEMENT WHEN (false) EXECUTE FUNCTION suppress_redundant_updates_trigger();
CREATE TRIGGER "id$1b03b8df_new_columns" BEFORE UPDATE OF user_id, newuser_id ON public.posts FOR EACH STATEMENT WHEN (false) EXECUTE FUNCTION suppress_redundant_updates_trigger();
CREATE TRIGGER "id$39e88c2f_new_columns" BEFORE UPDATE OF id, newid ON public.users FOR EACH STATEMENT WHEN (false) EXECUTE FUNCTION suppress_redundant_updates_trigger();
CREATE TRIGGER "id$c5038434_new" AFTER INSERT OR DELETE OR UPDATE ON public.orders FOR EACH ROW EXECUTE FUNCTION keyswap."id$696b88d1_write_id$96584038_new"();
ALTER TABLE public.orders ENABLE ALWAYS TRIGGER "id$c5038434_new";
CREATE TRIGGER "id$e145234e_new" AFTER INSERT OR DELETE OR UPDATE ON public.lines FOR EACH ROW EXECUTE FUNCTION keyswap."id$696b88d1_write_id$8525aaa8_new"();
ALTER TABLE public.lines ENABLE ALWAYS TRIGGER "id$e145234e_new";
CREATE TRIGGER "~id$486e06a2_new" BEFORE UPDATE ON public.posts FOR EACH ROW WHEN (((NOT ((new.user_id IS NULL) = (new.newuser_id IS NULL))) OR (new.user_id IS DISTINCT FROM old.user_id) OR ((new.newuser_id IS DISTINCT FROM old.newuser_id) AND ((old.newuser_id IS NOT NULL) OR (NOT ((NOT (current_setting('keyswap.backfill'::text, true) IS DISTINCT FROM 'on'::text)) OR (current_setting('session_replication_role'::text) = 'replica'::text))))))) EXECUTE FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_new"();
ALTER TABLE public.posts ENABLE ALWAYS TRIGGER "~id$486e06a2_new";
CREATE TRIGGER "~id$5c5a6add_new" BEFORE INSERT ON public.posts FOR EACH ROW WHEN ((num_nulls(new.user_id, new.newuser_id) >= 0)) EXECUTE FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_new"();
ALTER TABLE public.posts ENABLE ALWAYS TRIGGER "~id$5c5a6add_new";
CREATE TRIGGER "~id$64c654a7_new" BEFORE INSERT ON public.users FOR EACH ROW WHEN ((num_nulls(new.id, new.newid) >= 0)) EXECUTE FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_new"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$64c654a7_new";
CREATE TRIGGER "~id$663a88a3_new" BEFORE INSERT OR UPDATE ON public.images FOR EACH ROW WHEN (((new.short_id IS NULL) OR (new.short_id = ''::text))) EXECUTE FUNCTION keyswap."id$07084316_fill"('fills');
ALTER TABLE public.images ENABLE ALWAYS TRIGGER "~id$663a88a3_new";
CREATE TRIGGER "~id$ce69cc9a_new" BEFORE UPDATE ON public.users FOR EACH ROW WHEN (((NOT ((new.id IS NULL) = (new.newid IS NULL))) OR (new.id IS DISTINCT FROM old.id) OR ((new.newid IS DISTINCT FROM old.newid) AND ((old.newid IS NOT NULL) OR (NOT ((NOT (current_setting('keyswap.backfill'::text, true) IS DISTINCT FROM 'on'::text)) OR (current_setting('session_replication_role'::text) = 'replica'::text))))))) EXECUTE FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_new"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$ce69cc9a_new";
CREATE TRIGGER "~id$f7f3ba48_new" BEFORE DELETE ON public.users FOR EACH ROW EXECUTE FUNCTION keyswap."id$0deb8baf_deleted_id$f7f3ba48_new"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$f7f3ba48_new";
ALTER TABLE ONLY keyswap.backfill
    ADD CONSTRAINT backfill_migration_fkey FOREIGN KEY (migration) REFERENCES keyswap.migration(id) ON DELETE CASCADE;
ALTER TABLE ONLY keyswap.control
    ADD CONSTRAINT control_migration_fkey FOREIGN KEY (migration) REFERENCES keyswap.migration(id) ON DELETE CASCADE;
ALTER TABLE ONLY keyswap.event
    ADD CONSTRAINT event_migration_fkey FOREIGN KEY (migration) REFERENCES keyswap.migration(id) ON DELETE CASCADE;
ALTER TABLE ONLY keyswap.member
    ADD CONSTRAINT member_migration_fkey FOREIGN KEY (migration) REFERENCES keyswap.migration(id) ON DELETE CASCADE;
ALTER TABLE ONLY keyswap.pending
    ADD CONSTRAINT pending_migration_fkey FOREIGN KEY (migration) REFERENCES keyswap.migration(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.lines
    ADD CONSTRAINT lines_order_id_fkey FOREIGN KEY (order_id) REFERENCES public.orders(id);
ALTER TABLE ONLY public.posts
    ADD CONSTRAINT posts_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id);
REVOKE ALL ON FUNCTION keyswap."id$07084316_fill"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_claim_new"(bigint, uuid) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_claim_old"(uuid, bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_new"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_copy_id$1006888d_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_deleted_id$f7f3ba48_new"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_deleted_id$f7f3ba48_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_inbound_id$9495a59d_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_lists"(text) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_next_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_relink"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_resolve_new"(bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_resolve_old"(uuid) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_try_turn"(bigint, bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$0deb8baf_wait_turn"(bigint, text, record) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_limit"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_misfit"(text, text) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_seal"(oid, text) FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_write_id$8525aaa8_new"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_write_id$8525aaa8_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_write_id$96584038_new"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$696b88d1_write_id$96584038_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_new"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$a9e77082_copy_id$db5fc0f5_old"() FROM PUBLIC;
REVOKE ALL ON FUNCTION keyswap."id$a9e77082_inbound_id$a9aac9e2_old"() FROM PUBLIC;
