-- Ledger format 1: swapped.
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
CREATE SCHEMA keyswap;
CREATE FUNCTION keyswap."id$01a3185e_copy_id$e8555713_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_eaf63509 uuid; new_id_64d458bf text; names text[];
BEGIN
  BEGIN new_id_eaf63509 := NEW."neworder_id"; new_id_64d458bf := NEW."order_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_eaf63509 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_64d458bf USING NEW;
  END;
  IF (NOT ((new_id_64d458bf::text COLLATE "C" = ('ord_' || new_id_eaf63509::text)) IS TRUE OR (new_id_64d458bf IS NULL) = (new_id_eaf63509 IS NULL) AND new_id_eaf63509 IS NOT DISTINCT FROM CASE WHEN (new_id_64d458bf::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_64d458bf::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_64d458bf::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_64d458bf::text COLLATE "C", 'ord_') AND substr(new_id_64d458bf::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_64d458bf::text, 5)::uuid END)) THEN new_id_eaf63509 := CASE WHEN (new_id_64d458bf::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_64d458bf::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_64d458bf::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_64d458bf::text COLLATE "C", 'ord_') AND substr(new_id_64d458bf::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_64d458bf::text, 5)::uuid END; END IF;
  IF names IS NULL THEN NEW."neworder_id" := new_id_eaf63509;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_eaf63509));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$01a3185e_copy_id$e8555713_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_64d458bf uuid; new_id_f80d2d68 text; names text[];
BEGIN
  BEGIN new_id_64d458bf := NEW."order_id"; new_id_f80d2d68 := NEW."oldorder_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_64d458bf USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_f80d2d68 USING NEW;
  END;
  IF (NOT ((new_id_f80d2d68::text COLLATE "C" = ('ord_' || new_id_64d458bf::text)) IS TRUE OR (new_id_f80d2d68 IS NULL) = (new_id_64d458bf IS NULL) AND new_id_64d458bf IS NOT DISTINCT FROM CASE WHEN (new_id_f80d2d68::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_f80d2d68::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_f80d2d68::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_f80d2d68::text COLLATE "C", 'ord_') AND substr(new_id_f80d2d68::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_f80d2d68::text, 5)::uuid END)) THEN new_id_f80d2d68 := coalesce((SELECT parent.old_key FROM "keyswap"."id$01a3185e_parent_id$4befe789" parent WHERE parent.part_0 = new_id_64d458bf), ('ord_' || new_id_64d458bf::text)); END IF;
  IF names IS NULL THEN NEW."oldorder_id" := new_id_f80d2d68;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_f80d2d68));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$01a3185e_inbound_id$a930bf23_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_64d458bf uuid; new_id_f80d2d68 text; names text[];
BEGIN
  BEGIN new_id_64d458bf := NEW."order_id"; new_id_f80d2d68 := NEW."oldorder_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_64d458bf USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_f80d2d68 USING NEW;
  END;
  IF TG_OP = 'INSERT' AND (new_id_f80d2d68 IS NOT NULL AND NOT ((new_id_f80d2d68::text COLLATE "C" = ('ord_' || new_id_64d458bf::text)) IS TRUE OR (new_id_f80d2d68 IS NULL) = (new_id_64d458bf IS NULL) AND new_id_64d458bf IS NOT DISTINCT FROM CASE WHEN (new_id_f80d2d68::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_f80d2d68::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_f80d2d68::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_f80d2d68::text COLLATE "C", 'ord_') AND substr(new_id_f80d2d68::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_f80d2d68::text, 5)::uuid END)) THEN
    IF new_id_64d458bf IS NOT NULL THEN RAISE check_violation USING
      MESSAGE = format('%s was given both %s and, in its shadow column, %s', 'public.lines.order_id', new_id_64d458bf, new_id_f80d2d68),
      HINT = 'Name the columns in the INSERT, and leave the shadow column out.'; END IF;
    new_id_64d458bf := CASE WHEN (new_id_f80d2d68::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_f80d2d68::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_f80d2d68::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_f80d2d68::text COLLATE "C", 'ord_') AND substr(new_id_f80d2d68::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_f80d2d68::text, 5)::uuid END;
    IF new_id_64d458bf IS NULL AND new_id_f80d2d68 IS NOT NULL THEN
      RAISE data_exception USING MESSAGE = format('%s cannot hold the key %s', 'public.lines.order_id', new_id_f80d2d68);
    END IF;
  END IF;
  IF names IS NULL THEN NEW."order_id" := new_id_64d458bf;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_64d458bf));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$07084316_fill"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_715825dc text; old_id_715825dc text; names text[];
BEGIN
  BEGIN new_id_715825dc := NEW."short_id"; old_id_715825dc := OLD."short_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[2]) INTO new_id_715825dc USING NEW;
    EXECUTE format('SELECT ($1).%I', names[2]) INTO old_id_715825dc USING OLD;
  END;
  IF NOT ((old_id_715825dc IS NULL OR old_id_715825dc = '')) THEN new_id_715825dc := old_id_715825dc; ELSIF TG_NARGS > 0 THEN new_id_715825dc := "keyswap"."id$07084316_fresh"(); END IF;
  IF names IS NULL THEN NEW."short_id" := new_id_715825dc;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[2], new_id_715825dc));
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
  SELECT array_agg(DISTINCT new_key) INTO promised FROM taken WHERE old_key = $1 AND new_key IS NOT NULL;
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
  SELECT array_agg(DISTINCT old_key) INTO promised FROM taken WHERE new_key = $1 AND old_key IS NOT NULL;
  IF cardinality(promised) > 1 THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, relink) VALUES ($1, 'old'); END IF;
  RETURN coalesce(promised[1], $2);
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_copy_id$54c6b082_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d21c73ea integer; new_id_6af9ad31 uuid; old_id_d21c73ea integer; old_id_6af9ad31 uuid; names text[];
BEGIN
  BEGIN new_id_d21c73ea := NEW."id"; new_id_6af9ad31 := NEW."newid"; old_id_d21c73ea := OLD."id"; old_id_6af9ad31 := OLD."newid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_6af9ad31 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_d21c73ea USING OLD;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_6af9ad31 USING OLD;
  END;
  IF (NOT ((new_id_d21c73ea IS NULL) = (new_id_6af9ad31 IS NULL)) OR new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea OR (old_id_6af9ad31 IS NOT NULL AND new_id_6af9ad31 IS DISTINCT FROM old_id_6af9ad31)) THEN 
    IF TG_OP = 'INSERT' THEN new_id_6af9ad31 := "keyswap"."id$0deb8baf_claim_new"(new_id_d21c73ea, new_id_6af9ad31);
    ELSE
      new_id_6af9ad31 := coalesce(old_id_6af9ad31, new_id_6af9ad31);
      IF new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, relink) VALUES (new_id_d21c73ea, 'new'); END IF;
    END IF;
    new_id_6af9ad31 := coalesce(new_id_6af9ad31, encode(set_bit(set_bit(overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(floor(date_part('epoch', clock_timestamp()) * 1000)::bigint), 3) FROM 1 FOR 6), 52, 1), 53, 1), 'hex')::uuid);
 END IF;
  IF names IS NULL THEN NEW."newid" := new_id_6af9ad31;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_6af9ad31));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_copy_id$54c6b082_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_da785e13 integer; new_id_d21c73ea uuid; old_id_d21c73ea uuid; old_id_da785e13 integer; names text[];
BEGIN
  BEGIN new_id_da785e13 := NEW."oldid"; new_id_d21c73ea := NEW."id"; old_id_d21c73ea := OLD."id"; old_id_da785e13 := OLD."oldid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_d21c73ea USING OLD;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_da785e13 USING OLD;
  END;
  IF (NOT ((new_id_da785e13 IS NULL) = (new_id_d21c73ea IS NULL)) OR new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea OR (old_id_da785e13 IS NOT NULL AND new_id_da785e13 IS DISTINCT FROM old_id_da785e13)) THEN 
    IF TG_OP = 'INSERT' THEN new_id_da785e13 := "keyswap"."id$0deb8baf_claim_old"(new_id_d21c73ea, new_id_da785e13);
    ELSE
      new_id_da785e13 := coalesce(old_id_da785e13, new_id_da785e13);
      IF new_id_d21c73ea IS DISTINCT FROM old_id_d21c73ea THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" (new_key, relink) VALUES (new_id_d21c73ea, 'old'); END IF;
    END IF;
    new_id_da785e13 := coalesce(new_id_da785e13, "keyswap"."id$0deb8baf_fresh_old"());
 END IF;
  IF names IS NULL THEN NEW."oldid" := new_id_da785e13;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_da785e13));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_deleted_id$1fddf2cc_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE old_id_6af9ad31 uuid; old_id_d21c73ea integer; names text[];
BEGIN
  BEGIN old_id_6af9ad31 := OLD."newid"; old_id_d21c73ea := OLD."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_6af9ad31 USING OLD;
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
CREATE FUNCTION keyswap."id$0deb8baf_deleted_id$1fddf2cc_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE old_id_da785e13 integer; old_id_d21c73ea uuid; names text[];
BEGIN
  BEGIN old_id_da785e13 := OLD."oldid"; old_id_d21c73ea := OLD."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_da785e13 USING OLD;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_d21c73ea USING OLD;
  END;
  IF old_id_da785e13 IS NOT NULL THEN INSERT INTO "keyswap"."id$0deb8baf_reserved" VALUES (old_id_da785e13, old_id_d21c73ea); END IF;
  RETURN OLD;
  IF names IS NULL THEN 
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object());
  END IF;
  RETURN NEW;
END
$_$;
CREATE TABLE public.users (
    oldid integer,
    name text,
    id uuid DEFAULT (encode(set_bit(set_bit(OVERLAY(uuid_send(gen_random_uuid()) PLACING substr(int8send((floor((date_part('epoch'::text, clock_timestamp()) * (1000)::double precision)))::bigint), 3) FROM 1 FOR 6), (52)::bigint, 1), (53)::bigint, 1), 'hex'::text))::uuid NOT NULL
);
CREATE SEQUENCE public.users_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.users_id_seq OWNED BY public.users.oldid;
CREATE FUNCTION keyswap."id$0deb8baf_fresh_old"() RETURNS integer
    LANGUAGE sql
    RETURN (nextval('public.users_id_seq'::regclass))::integer;
CREATE FUNCTION keyswap."id$0deb8baf_inbound_id$43f1a063_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d21c73ea uuid; new_id_da785e13 integer; names text[];
BEGIN
  BEGIN new_id_d21c73ea := NEW."id"; new_id_da785e13 := NEW."oldid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
  END;
  IF TG_OP = 'INSERT' AND (new_id_da785e13 IS NOT NULL AND NOT ((new_id_da785e13 IS NULL) = (new_id_d21c73ea IS NULL))) THEN
    
    IF TG_OP = 'UPDATE' THEN RAISE feature_not_supported USING MESSAGE = 'public.users.id can be changed only through the schema of the live key'; END IF;
    new_id_d21c73ea := coalesce((SELECT r.new_key FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = new_id_da785e13 AND r.new_key IS NOT NULL ORDER BY 1 LIMIT 1), coalesce(new_id_d21c73ea, encode(set_bit(set_bit(overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(floor(date_part('epoch', clock_timestamp()) * 1000)::bigint), 3) FROM 1 FOR 6), 52, 1), 53, 1), 'hex')::uuid));
  END IF;
  IF names IS NULL THEN NEW."id" := new_id_d21c73ea;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_d21c73ea));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$0deb8baf_relink"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
BEGIN
  IF NEW.relink = 'old' THEN
    DECLARE actual bigint := (SELECT pair.old_key FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.new_key = NEW.new_key); BEGIN
      IF actual IS NOT NULL OR NEW.old_key IS NULL THEN DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.new_key = NEW.new_key; END IF;
      IF actual IS NOT NULL AND actual IS DISTINCT FROM NEW.old_key THEN
        UPDATE "keyswap"."id$a9e77082_pairs_id$3a86d58f" SET old_key = actual WHERE new_key = NEW.new_key AND old_key IS DISTINCT FROM actual;
      END IF;
    END;
  END IF;
  IF NEW.relink = 'new' THEN
    DECLARE actual uuid := (SELECT pair.new_key FROM "keyswap"."id$0deb8baf_pairs_id$5da5eff3" pair WHERE pair.old_key = NEW.old_key); BEGIN
      IF actual IS NOT NULL OR NEW.new_key IS NULL THEN DELETE FROM "keyswap"."id$0deb8baf_reserved" r WHERE r.old_key = NEW.old_key; END IF;
      IF actual IS NOT NULL AND actual IS DISTINCT FROM NEW.new_key THEN
        UPDATE "keyswap"."id$a9e77082_pairs_id$3a86d58f" SET new_key = actual WHERE old_key = NEW.old_key AND new_key IS DISTINCT FROM actual;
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
    result := "keyswap"."id$0deb8baf_fresh_old"();
    INSERT INTO "keyswap"."id$0deb8baf_reserved" (old_key, new_key, relink) VALUES (result, $1, 'old');
  END IF;
  RETURN result;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_copy_id$b72a08d4_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_6af9ad31 uuid; new_id_d21c73ea text; names text[];
BEGIN
  BEGIN new_id_6af9ad31 := NEW."newid"; new_id_d21c73ea := NEW."id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_6af9ad31 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_d21c73ea USING NEW;
  END;
  IF (NOT ((new_id_d21c73ea::text COLLATE "C" = ('ord_' || new_id_6af9ad31::text)) IS TRUE OR (new_id_d21c73ea IS NULL) = (new_id_6af9ad31 IS NULL) AND new_id_6af9ad31 IS NOT DISTINCT FROM CASE WHEN (new_id_d21c73ea::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_d21c73ea::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_d21c73ea::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_d21c73ea::text COLLATE "C", 'ord_') AND substr(new_id_d21c73ea::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_d21c73ea::text, 5)::uuid END)) THEN new_id_6af9ad31 := CASE WHEN (new_id_d21c73ea::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_d21c73ea::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_d21c73ea::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_d21c73ea::text COLLATE "C", 'ord_') AND substr(new_id_d21c73ea::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_d21c73ea::text, 5)::uuid END; END IF;
  IF names IS NULL THEN NEW."newid" := new_id_6af9ad31;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_6af9ad31));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_copy_id$b72a08d4_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d21c73ea uuid; new_id_da785e13 text; names text[];
BEGIN
  BEGIN new_id_d21c73ea := NEW."id"; new_id_da785e13 := NEW."oldid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
  END;
  IF (NOT ((new_id_da785e13::text COLLATE "C" = ('ord_' || new_id_d21c73ea::text)) IS TRUE OR (new_id_da785e13 IS NULL) = (new_id_d21c73ea IS NULL) AND new_id_d21c73ea IS NOT DISTINCT FROM CASE WHEN (new_id_da785e13::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_da785e13::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_da785e13::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_da785e13::text COLLATE "C", 'ord_') AND substr(new_id_da785e13::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_da785e13::text, 5)::uuid END)) THEN new_id_da785e13 := ('ord_' || new_id_d21c73ea::text); END IF;
  IF names IS NULL THEN NEW."oldid" := new_id_da785e13;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_da785e13));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$696b88d1_inbound_id$a57dd590_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d21c73ea uuid; new_id_da785e13 text; names text[];
BEGIN
  BEGIN new_id_d21c73ea := NEW."id"; new_id_da785e13 := NEW."oldid";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d21c73ea USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_da785e13 USING NEW;
  END;
  IF TG_OP = 'INSERT' AND (new_id_da785e13 IS NOT NULL AND NOT ((new_id_da785e13::text COLLATE "C" = ('ord_' || new_id_d21c73ea::text)) IS TRUE OR (new_id_da785e13 IS NULL) = (new_id_d21c73ea IS NULL) AND new_id_d21c73ea IS NOT DISTINCT FROM CASE WHEN (new_id_da785e13::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_da785e13::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_da785e13::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_da785e13::text COLLATE "C", 'ord_') AND substr(new_id_da785e13::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_da785e13::text, 5)::uuid END)) THEN
    
    new_id_d21c73ea := CASE WHEN (new_id_da785e13::text COLLATE "C" LIKE E'ord\\_________-____-____-____-____________' AND new_id_da785e13::text COLLATE "C" NOT LIKE '%-%-%-%-%-%' AND substr(new_id_da785e13::text, 5) COLLATE "C" !~ '[^0-9a-f-]') OR (starts_with(new_id_da785e13::text COLLATE "C", 'ord_') AND substr(new_id_da785e13::text, 5) COLLATE "C" ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$') THEN substr(new_id_da785e13::text, 5)::uuid END;
    IF new_id_d21c73ea IS NULL AND new_id_da785e13 IS NOT NULL THEN
      RAISE data_exception USING MESSAGE = format('%s cannot hold the key %s', 'public.orders.id', new_id_da785e13);
    END IF;
  END IF;
  IF names IS NULL THEN NEW."id" := new_id_d21c73ea;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_d21c73ea));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_copy_id$2233606f_new"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d3d82f2b integer; new_id_9db5471c uuid; old_id_d3d82f2b integer; old_id_9db5471c uuid; names text[];
BEGIN
  BEGIN new_id_d3d82f2b := NEW."user_id"; new_id_9db5471c := NEW."newuser_id"; old_id_d3d82f2b := OLD."user_id"; old_id_9db5471c := OLD."newuser_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_d3d82f2b USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_9db5471c USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_d3d82f2b USING OLD;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_9db5471c USING OLD;
  END;
  IF (NOT ((new_id_d3d82f2b IS NULL) = (new_id_9db5471c IS NULL)) OR new_id_d3d82f2b IS DISTINCT FROM old_id_d3d82f2b OR (old_id_9db5471c IS NOT NULL AND new_id_9db5471c IS DISTINCT FROM old_id_9db5471c)) THEN new_id_9db5471c := "keyswap"."id$0deb8baf_resolve_new"(new_id_d3d82f2b); END IF;
  IF names IS NULL THEN NEW."newuser_id" := new_id_9db5471c;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_9db5471c));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_copy_id$2233606f_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_b1d07744 integer; new_id_d3d82f2b uuid; old_id_d3d82f2b uuid; old_id_b1d07744 integer; names text[];
BEGIN
  BEGIN new_id_b1d07744 := NEW."olduser_id"; new_id_d3d82f2b := NEW."user_id"; old_id_d3d82f2b := OLD."user_id"; old_id_b1d07744 := OLD."olduser_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_b1d07744 USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d3d82f2b USING NEW;
    EXECUTE format('SELECT ($1).%I', names[3]) INTO old_id_d3d82f2b USING OLD;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO old_id_b1d07744 USING OLD;
  END;
  IF (NOT ((new_id_b1d07744 IS NULL) = (new_id_d3d82f2b IS NULL)) OR new_id_d3d82f2b IS DISTINCT FROM old_id_d3d82f2b OR (old_id_b1d07744 IS NOT NULL AND new_id_b1d07744 IS DISTINCT FROM old_id_b1d07744)) THEN new_id_b1d07744 := "keyswap"."id$0deb8baf_resolve_old"(new_id_d3d82f2b); END IF;
  IF names IS NULL THEN NEW."olduser_id" := new_id_b1d07744;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[1], new_id_b1d07744));
  END IF;
  RETURN NEW;
END
$_$;
CREATE FUNCTION keyswap."id$a9e77082_inbound_id$dcbeb56b_old"() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE new_id_d3d82f2b uuid; new_id_b1d07744 integer; names text[];
BEGIN
  BEGIN new_id_d3d82f2b := NEW."user_id"; new_id_b1d07744 := NEW."olduser_id";
  EXCEPTION WHEN undefined_column THEN
    names := ARRAY(SELECT attname FROM pg_attribute
      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
    EXECUTE format('SELECT ($1).%I', names[3]) INTO new_id_d3d82f2b USING NEW;
    EXECUTE format('SELECT ($1).%I', names[1]) INTO new_id_b1d07744 USING NEW;
  END;
  IF TG_OP = 'INSERT' AND (new_id_b1d07744 IS NOT NULL AND NOT ((new_id_b1d07744 IS NULL) = (new_id_d3d82f2b IS NULL))) THEN
    IF new_id_d3d82f2b IS NOT NULL THEN RAISE check_violation USING
      MESSAGE = format('%s was given both %s and, in its shadow column, %s', 'public.posts.user_id', new_id_d3d82f2b, new_id_b1d07744),
      HINT = 'Name the columns in the INSERT, and leave the shadow column out.'; END IF;
    new_id_d3d82f2b := "keyswap"."id$0deb8baf_resolve_new"(new_id_b1d07744);
    IF new_id_d3d82f2b IS NULL AND new_id_b1d07744 IS NOT NULL THEN
      RAISE data_exception USING MESSAGE = format('%s cannot hold the key %s', 'public.posts.user_id', new_id_b1d07744);
    END IF;
  END IF;
  IF names IS NULL THEN NEW."user_id" := new_id_d3d82f2b;
  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(names[3], new_id_d3d82f2b));
  END IF;
  RETURN NEW;
END
$_$;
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
CREATE TABLE public.orders (
    oldid text,
    note text,
    id uuid DEFAULT gen_random_uuid() NOT NULL
);
CREATE VIEW keyswap."id$01a3185e_parent_id$4befe789" AS
 SELECT orders.oldid AS old_key,
    orders.id AS part_0
   FROM public.orders;
CREATE TABLE public.images (
    id integer NOT NULL,
    short_id text NOT NULL,
    CONSTRAINT "id$74f8cd98_new" CHECK (((short_id IS NOT NULL) AND (short_id <> ''::text)))
);
CREATE VIEW keyswap."id$07084316_values" AS
 SELECT images.short_id AS new_key
   FROM public.images;
CREATE VIEW keyswap."id$0deb8baf_pairs_id$5da5eff3" AS
 SELECT users.oldid AS old_key,
    users.id AS new_key
   FROM public.users;
CREATE TABLE keyswap."id$0deb8baf_reserved" (
    old_key bigint,
    new_key uuid,
    relink text
);
ALTER TABLE ONLY keyswap."id$0deb8baf_reserved" REPLICA IDENTITY FULL;
CREATE TABLE public.posts (
    olduser_id integer,
    title text,
    user_id uuid
);
CREATE VIEW keyswap."id$a9e77082_pairs_id$3a86d58f" AS
 SELECT posts.olduser_id AS old_key,
    posts.user_id AS new_key
   FROM public.posts;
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
    oldorder_id text,
    note text,
    order_id uuid NOT NULL
);
CREATE VIEW public.notes AS
 SELECT orders.id,
    orders.note
   FROM public.orders
  WHERE (orders.id IS NOT NULL);
ALTER TABLE ONLY public.images ALTER COLUMN id SET DEFAULT nextval('public.images_id_seq'::regclass);
ALTER TABLE ONLY public.users ALTER COLUMN oldid SET DEFAULT nextval('public.users_id_seq'::regclass);
INSERT INTO keyswap.backfill VALUES (2, 'id$e7743931', '97063 97063', 1, 1);
INSERT INTO keyswap.backfill VALUES (2, 'id$739ee353', '97071 97071', 1, 1);
INSERT INTO keyswap.backfill VALUES (1, 'id$dcb78c9c', '97040 97040', 1, 1);
INSERT INTO keyswap.backfill VALUES (1, 'id$2b21d583', '97048 97048', 1, 1);
INSERT INTO keyswap.backfill VALUES (3, 'id$7fc51cb1_new', '97082 97082', 1, 1);
INSERT INTO keyswap.control VALUES (1, false, 0, 0, 0, NULL);
INSERT INTO keyswap.control VALUES (2, false, 0, 0, 0, NULL);
INSERT INTO keyswap.control VALUES (3, false, 0, 0, 0, NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (1, 1, '2026-12-21 02:32:05.852+00', 'app_owner', 'lock', 'Add shadow columns to public.orders', 0.7);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (2, 1, '2026-12-21 02:32:05.861912+00', 'app_owner', 'lock', 'Add shadow columns to public.lines', 0.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (3, 1, '2026-12-21 02:32:05.883263+00', 'app_owner', 'lock', 'Install the copy trigger on public.orders', 1.1);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (4, 1, '2026-12-21 02:32:05.889807+00', 'app_owner', 'lock', 'Install the copy trigger on public.lines', 2.8);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (5, 1, '2026-12-21 02:32:05.906847+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (6, 2, '2026-12-21 02:32:08.899641+00', 'app_owner', 'lock', 'Add shadow columns to public.users', 0.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (7, 2, '2026-12-21 02:32:08.90702+00', 'app_owner', 'lock', 'Add shadow columns to public.posts', 0.2);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (8, 2, '2026-12-21 02:32:08.954797+00', 'app_owner', 'lock', 'Install the copy trigger on public.users', 0.7);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (9, 2, '2026-12-21 02:32:08.962106+00', 'app_owner', 'lock', 'Install the copy trigger on public.posts', 0.8);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (10, 2, '2026-12-21 02:32:08.98103+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (11, 2, '2026-12-21 02:32:09.411927+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (12, 3, '2026-12-21 02:32:12.30806+00', 'app_owner', 'lock', 'Add public.images.short_id', 4.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (13, 3, '2026-12-21 02:32:12.504791+00', 'app_owner', 'lock', 'Install the trigger for public.images.short_id', 0.7);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (14, 3, '2026-12-21 02:32:12.523926+00', 'app_owner', 'prepare', 'The migration is PREPARED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (15, 1, '2026-12-21 02:32:16.302092+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (16, 1, '2026-12-21 02:32:16.385706+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (17, 1, '2026-12-21 02:32:16.570912+00', 'app_owner', 'lock', 'Add the row guard to public.orders', 1.1);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (18, 1, '2026-12-21 02:32:16.583638+00', 'app_owner', 'lock', 'Add the row guard to public.lines', 0.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (19, 1, '2026-12-21 02:32:16.5931+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (20, 1, '2026-12-21 02:32:16.848205+00', 'app_owner', 'cutover', 'Swap to the new key', 10);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (21, 2, '2026-12-21 02:32:19.941053+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (22, 2, '2026-12-21 02:32:20.110939+00', 'app_owner', 'lock', 'Add the row guard to public.users', 0.8);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (23, 2, '2026-12-21 02:32:20.126686+00', 'app_owner', 'lock', 'Add the row guard to public.posts', 0.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (24, 2, '2026-12-21 02:32:20.148451+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (25, 2, '2026-12-21 02:32:20.379412+00', 'app_owner', 'cutover', 'Swap to the new key', 8.6);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (26, 3, '2026-12-21 02:32:23.64408+00', 'app_owner', 'backfill', 'The migration is BACKFILLED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (27, 3, '2026-12-21 02:32:23.711606+00', 'app_owner', 'index', 'The migration is INDEXED.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (28, 3, '2026-12-21 02:32:23.770234+00', 'app_owner', 'lock', 'Add the row guard to public.images', 2.3);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (29, 3, '2026-12-21 02:32:23.793319+00', 'app_owner', 'verify', 'The migration is READY.', NULL);
INSERT INTO keyswap.event OVERRIDING SYSTEM VALUE VALUES (30, 3, '2026-12-21 02:32:23.960252+00', 'app_owner', 'cutover', 'Make public.images.short_id NOT NULL', 0.4);
INSERT INTO keyswap.ledger_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"keyswap"', NULL, 'app_owner', '2026-12-21 02:32:04.376764', 0, true);
INSERT INTO keyswap.ledger_history VALUES (1, '1', 'ledger', 'SQL', 'V1__ledger.sql', -1514353270, 'app_owner', '2026-12-21 02:32:04.449432', 62, true);
INSERT INTO keyswap.member VALUES (1, 1, 'KEY', 'public.orders', 97040, 'public.orders', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (1, 2, 'TWIN', 'public.orders', 97040, 'public.orders', 'id', 1, '{"tableId":"id$96584038","routineId":"id$696b88d1","id":"id$c466e8ba","old":{"shadowName":"oldid","type":"text","baseType":"text","number":1},"fresh":{"shadowName":"newid","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (1, 3, 'TWIN', 'public.lines', 97048, 'public.lines', 'order_id', 1, '{"tableId":"id$8525aaa8","routineId":"id$01a3185e","id":"id$84112135","old":{"shadowName":"oldorder_id","type":"text","baseType":"text","number":1},"fresh":{"shadowName":"neworder_id","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (2, 1, 'KEY', 'public.users', 97063, 'public.users', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (2, 2, 'TWIN', 'public.users', 97063, 'public.users', 'id', 1, '{"tableId":"id$5b7dcd14","routineId":"id$0deb8baf","id":"id$5da5eff3","old":{"shadowName":"oldid","type":"integer","baseType":"integer","number":1},"fresh":{"shadowName":"newid","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (2, 3, 'TWIN', 'public.posts', 97071, 'public.posts', 'user_id', 1, '{"tableId":"id$87e38948","routineId":"id$a9e77082","id":"id$3a86d58f","old":{"shadowName":"olduser_id","type":"integer","baseType":"integer","number":1},"fresh":{"shadowName":"newuser_id","type":"uuid","baseType":"uuid","number":3}}');
INSERT INTO keyswap.member VALUES (3, 1, 'KEY', 'public.images', 97082, 'public.images', 'id', 1, NULL);
INSERT INTO keyswap.member VALUES (3, 2, 'ID', 'public.images', 97082, 'public.images', 'short_id', 2, NULL);
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (2, 'public.users', 'SWAPPED', '{"to": null, "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": "uuid7", "timeFrom": null, "addColumn": null, "newSchema": null, "oldSchema": null, "stripPrefix": null, "defaultExpression": null}', '{"table": "users", "column": "id", "hooked": false, "newType": "uuid", "oldType": "integer", "routineId": "", "searchPath": ["public"], "wasNotNull": true, "oldBaseType": "integer", "viewSchemas": [], "ownGenerator": false}', '{}', '2026-12-21 02:32:08.711719+00', '2026-12-21 02:32:20.367663+00');
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (1, 'public.orders', 'SWAPPED', '{"to": "uuid", "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": null, "timeFrom": null, "addColumn": null, "newSchema": null, "oldSchema": null, "stripPrefix": "ord_", "defaultExpression": null}', '{"table": "orders", "column": "id", "hooked": false, "newType": "uuid", "oldType": "text", "routineId": "", "searchPath": ["public"], "wasNotNull": true, "oldBaseType": "text", "viewSchemas": [], "ownGenerator": false}', '{"default id$c466e8ba\ngen_random_uuid()": "(''ord_''::text || gen_random_uuid())"}', '2026-12-21 02:32:04.972551+00', '2026-12-21 02:32:16.834118+00');
INSERT INTO keyswap.migration OVERRIDING SYSTEM VALUE VALUES (3, 'public.images', 'SWAPPED', '{"to": null, "adopt": false, "using": null, "allowed": [], "reverse": null, "generate": "base62:8", "timeFrom": null, "addColumn": "short_id", "newSchema": null, "oldSchema": null, "stripPrefix": null, "defaultExpression": null}', '{"table": "images", "column": "short_id", "hooked": false, "newType": "text", "oldType": "none", "routineId": "id$07084316", "searchPath": ["public"], "wasNotNull": false, "oldBaseType": "none", "viewSchemas": [], "ownGenerator": false}', '{}', '2026-12-21 02:32:12.073815+00', '2026-12-21 02:32:23.959633+00');
INSERT INTO public.images VALUES (1, 'Al4z6Tt2');
INSERT INTO public.images VALUES (2, 'jtz32lhM');
INSERT INTO public.images VALUES (3, 'lEw8QKhf');
INSERT INTO public.lines VALUES ('ord_af603184-3685-4eba-ba15-95b1b65910e8', 'of o1', 'af603184-3685-4eba-ba15-95b1b65910e8');
INSERT INTO public.lines VALUES ('ord_234f52a2-4645-4b15-b6d9-afe34d3b0948', 'of o2', '234f52a2-4645-4b15-b6d9-afe34d3b0948');
INSERT INTO public.lines VALUES ('ord_ff4ff1d7-81fa-4b17-a3d8-dd552bd38f0e', 'of o3', 'ff4ff1d7-81fa-4b17-a3d8-dd552bd38f0e');
INSERT INTO public.orders VALUES ('ord_af603184-3685-4eba-ba15-95b1b65910e8', 'o1', 'af603184-3685-4eba-ba15-95b1b65910e8');
INSERT INTO public.orders VALUES ('ord_234f52a2-4645-4b15-b6d9-afe34d3b0948', 'o2', '234f52a2-4645-4b15-b6d9-afe34d3b0948');
INSERT INTO public.orders VALUES ('ord_ff4ff1d7-81fa-4b17-a3d8-dd552bd38f0e', 'o3', 'ff4ff1d7-81fa-4b17-a3d8-dd552bd38f0e');
INSERT INTO public.posts VALUES (1, 'by u1', '01a29671-2d04-7272-82e7-a08e72c4e37d');
INSERT INTO public.posts VALUES (2, 'by u2', '01a29671-2d08-7e0e-87b1-9dba07a6eb73');
INSERT INTO public.posts VALUES (3, 'by u3', '01a29671-2d0a-7552-b05d-e1023c97735d');
INSERT INTO public.users VALUES (1, 'u1', '01a29671-2d04-7272-82e7-a08e72c4e37d');
INSERT INTO public.users VALUES (2, 'u2', '01a29671-2d08-7e0e-87b1-9dba07a6eb73');
INSERT INTO public.users VALUES (3, 'u3', '01a29671-2d0a-7552-b05d-e1023c97735d');
SELECT pg_catalog.setval('keyswap.delivery_id_seq', 1, false);
SELECT pg_catalog.setval('keyswap.event_id_seq', 30, true);
SELECT pg_catalog.setval('keyswap.migration_id_seq', 3, true);
SELECT pg_catalog.setval('keyswap.pending_id_seq', 2, true);
SELECT pg_catalog.setval('public.images_id_seq', 3, true);
SELECT pg_catalog.setval('public.users_id_seq', 3, true);
ALTER TABLE ONLY keyswap.backfill
    ADD CONSTRAINT backfill_pkey PRIMARY KEY (migration, id);
ALTER TABLE ONLY keyswap.control
    ADD CONSTRAINT control_pkey PRIMARY KEY (migration);
ALTER TABLE ONLY keyswap.delivery
    ADD CONSTRAINT delivery_pkey PRIMARY KEY (id);
ALTER TABLE ONLY keyswap.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (id);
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
CREATE INDEX delivery_key_idx ON keyswap.delivery USING hash (key);
CREATE INDEX delivery_migration_phase_id_idx ON keyswap.delivery USING btree (migration, phase, id);
CREATE INDEX event_migration_idx ON keyswap.event USING btree (migration);
CREATE INDEX "id$0deb8baf_reserved_new_key_idx" ON keyswap."id$0deb8baf_reserved" USING btree (new_key);
CREATE INDEX "id$0deb8baf_reserved_old_key_idx" ON keyswap."id$0deb8baf_reserved" USING btree (old_key);
CREATE INDEX ledger_history_s_idx ON keyswap.ledger_history USING btree (success);
CREATE UNIQUE INDEX "id$0d1e5192_old" ON public.orders USING btree (oldid);
CREATE UNIQUE INDEX "id$459def2a_old" ON public.users USING btree (oldid);
CREATE UNIQUE INDEX "id$b7ba6a5a_new" ON public.images USING btree (short_id);
CREATE CONSTRAINT TRIGGER relink AFTER INSERT ON keyswap."id$0deb8baf_reserved" DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN ((new.relink IS NOT NULL)) EXECUTE FUNCTION keyswap."id$0deb8baf_relink"();
ALTER TABLE keyswap."id$0deb8baf_reserved" ENABLE ALWAYS TRIGGER relink;
CREATE TRIGGER "!id$23446342_old" BEFORE INSERT ON public.orders FOR EACH ROW WHEN (((new.oldid IS NOT NULL) AND (NOT ((((new.oldid COLLATE "C") = ('ord_'::text || (new.id)::text)) IS TRUE) OR (((new.oldid IS NULL) = (new.id IS NULL)) AND (NOT (new.id IS DISTINCT FROM
        CASE
            WHEN ((((new.oldid COLLATE "C") ~~ 'ord\_________-____-____-____-____________'::text) AND ((new.oldid COLLATE "C") !~~ '%-%-%-%-%-%'::text) AND ((substr(new.oldid, 5) COLLATE "C") !~ '[^0-9a-f-]'::text)) OR (starts_with((new.oldid COLLATE "C"), 'ord_'::text) AND ((substr(new.oldid, 5) COLLATE "C") ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$'::text))) THEN (substr(new.oldid, 5))::uuid
            ELSE NULL::uuid
        END))))))) EXECUTE FUNCTION keyswap."id$696b88d1_inbound_id$a57dd590_old"();
ALTER TABLE public.orders ENABLE ALWAYS TRIGGER "!id$23446342_old";
CREATE TRIGGER "!id$2bf663f6_old" BEFORE INSERT ON public.posts FOR EACH ROW WHEN (((new.olduser_id IS NOT NULL) AND (NOT ((new.olduser_id IS NULL) = (new.user_id IS NULL))))) EXECUTE FUNCTION keyswap."id$a9e77082_inbound_id$dcbeb56b_old"();
ALTER TABLE public.posts ENABLE ALWAYS TRIGGER "!id$2bf663f6_old";
CREATE TRIGGER "!id$7d37ad05_old" BEFORE INSERT ON public.users FOR EACH ROW WHEN (((new.oldid IS NOT NULL) AND (NOT ((new.oldid IS NULL) = (new.id IS NULL))))) EXECUTE FUNCTION keyswap."id$0deb8baf_inbound_id$43f1a063_old"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "!id$7d37ad05_old";
CREATE TRIGGER "!id$a13d55ab_old" BEFORE INSERT ON public.lines FOR EACH ROW WHEN (((new.oldorder_id IS NOT NULL) AND (NOT ((((new.oldorder_id COLLATE "C") = ('ord_'::text || (new.order_id)::text)) IS TRUE) OR (((new.oldorder_id IS NULL) = (new.order_id IS NULL)) AND (NOT (new.order_id IS DISTINCT FROM
        CASE
            WHEN ((((new.oldorder_id COLLATE "C") ~~ 'ord\_________-____-____-____-____________'::text) AND ((new.oldorder_id COLLATE "C") !~~ '%-%-%-%-%-%'::text) AND ((substr(new.oldorder_id, 5) COLLATE "C") !~ '[^0-9a-f-]'::text)) OR (starts_with((new.oldorder_id COLLATE "C"), 'ord_'::text) AND ((substr(new.oldorder_id, 5) COLLATE "C") ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$'::text))) THEN (substr(new.oldorder_id, 5))::uuid
            ELSE NULL::uuid
        END))))))) EXECUTE FUNCTION keyswap."id$01a3185e_inbound_id$a930bf23_old"();
ALTER TABLE public.lines ENABLE ALWAYS TRIGGER "!id$a13d55ab_old";
CREATE TRIGGER "~id$03676c3d_old" BEFORE UPDATE ON public.users FOR EACH ROW WHEN (((NOT ((new.oldid IS NULL) = (new.id IS NULL))) OR (new.id IS DISTINCT FROM old.id) OR ((old.oldid IS NOT NULL) AND (new.oldid IS DISTINCT FROM old.oldid)))) EXECUTE FUNCTION keyswap."id$0deb8baf_copy_id$54c6b082_old"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$03676c3d_old";
CREATE TRIGGER "~id$1fddf2cc_old" BEFORE DELETE ON public.users FOR EACH ROW WHEN (true) EXECUTE FUNCTION keyswap."id$0deb8baf_deleted_id$1fddf2cc_old"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$1fddf2cc_old";
CREATE TRIGGER "~id$2cd41e56_old" BEFORE INSERT ON public.users FOR EACH ROW WHEN (((NOT ((new.oldid IS NULL) = (new.id IS NULL))) OR (new.id IS NOT NULL) OR ((NULL::unknown IS NOT NULL) AND (new.oldid IS NOT NULL)))) EXECUTE FUNCTION keyswap."id$0deb8baf_copy_id$54c6b082_old"();
ALTER TABLE public.users ENABLE ALWAYS TRIGGER "~id$2cd41e56_old";
CREATE TRIGGER "~id$56b8e7c7_old" BEFORE UPDATE ON public.posts FOR EACH ROW WHEN (((NOT ((new.olduser_id IS NULL) = (new.user_id IS NULL))) OR (new.user_id IS DISTINCT FROM old.user_id) OR ((old.olduser_id IS NOT NULL) AND (new.olduser_id IS DISTINCT FROM old.olduser_id)))) EXECUTE FUNCTION keyswap."id$a9e77082_copy_id$2233606f_old"();
ALTER TABLE public.posts ENABLE ALWAYS TRIGGER "~id$56b8e7c7_old";
CREATE TRIGGER "~id$663a88a3_new" BEFORE INSERT OR UPDATE ON public.images FOR EACH ROW WHEN (((new.short_id IS NULL) OR (new.short_id = ''::text))) EXECUTE FUNCTION keyswap."id$07084316_fill"('fills');
ALTER TABLE public.images ENABLE ALWAYS TRIGGER "~id$663a88a3_new";
CREATE TRIGGER "~id$b2577c3c_old" BEFORE INSERT ON public.posts FOR EACH ROW WHEN (((NOT ((new.olduser_id IS NULL) = (new.user_id IS NULL))) OR (new.user_id IS NOT NULL) OR ((NULL::unknown IS NOT NULL) AND (new.olduser_id IS NOT NULL)))) EXECUTE FUNCTION keyswap."id$a9e77082_copy_id$2233606f_old"();
ALTER TABLE public.posts ENABLE ALWAYS TRIGGER "~id$b2577c3c_old";
CREATE TRIGGER "~id$b72a08d4_old" BEFORE INSERT OR UPDATE ON public.orders FOR EACH ROW WHEN ((NOT ((((new.oldid COLLATE "C") = ('ord_'::text || (new.id)::text)) IS TRUE) OR (((new.oldid IS NULL) = (new.id IS NULL)) AND (NOT (new.id IS DISTINCT FROM
        CASE
            WHEN ((((new.oldid COLLATE "C") ~~ 'ord\_________-____-____-____-____________'::text) AND ((new.oldid COLLATE "C") !~~ '%-%-%-%-%-%'::text) AND ((substr(new.oldid, 5) COLLATE "C") !~ '[^0-9a-f-]'::text)) OR (starts_with((new.oldid COLLATE "C"), 'ord_'::text) AND ((substr(new.oldid, 5) COLLATE "C") ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$'::text))) THEN (substr(new.oldid, 5))::uuid
            ELSE NULL::uuid
        END)))))) EXECUTE FUNCTION keyswap."id$696b88d1_copy_id$b72a08d4_old"();
ALTER TABLE public.orders ENABLE ALWAYS TRIGGER "~id$b72a08d4_old";
CREATE TRIGGER "~id$e8555713_old" BEFORE INSERT OR UPDATE ON public.lines FOR EACH ROW WHEN ((NOT ((((new.oldorder_id COLLATE "C") = ('ord_'::text || (new.order_id)::text)) IS TRUE) OR (((new.oldorder_id IS NULL) = (new.order_id IS NULL)) AND (NOT (new.order_id IS DISTINCT FROM
        CASE
            WHEN ((((new.oldorder_id COLLATE "C") ~~ 'ord\_________-____-____-____-____________'::text) AND ((new.oldorder_id COLLATE "C") !~~ '%-%-%-%-%-%'::text) AND ((substr(new.oldorder_id, 5) COLLATE "C") !~ '[^0-9a-f-]'::text)) OR (starts_with((new.oldorder_id COLLATE "C"), 'ord_'::text) AND ((substr(new.oldorder_id, 5) COLLATE "C") ~ '^(?:[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}|[{][0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}[}])$'::text))) THEN (substr(new.oldorder_id, 5))::uuid
            ELSE NULL::uuid
        END)))))) EXECUTE FUNCTION keyswap."id$01a3185e_copy_id$e8555713_old"();
ALTER TABLE public.lines ENABLE ALWAYS TRIGGER "~id$e8555713_old";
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
