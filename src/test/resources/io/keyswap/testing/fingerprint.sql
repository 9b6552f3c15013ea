-- Each fact is a kind, a subject and its details. No OID and no table column number may appear in one:
-- they differ between a migrated database and its twin.
with schemas as (
    select * from pg_namespace
    where nspname not like 'pg\_%' and nspname <> all ('{information_schema,keyswap}')
),
relations as (
    select c.*, c.oid::regclass::text as label
    from pg_class c
    where c.relnamespace in (select oid from schemas)
),
attributes as (
    select a.*, r.relkind, format('%s.%I', r.label, a.attname) as label
    from relations r
    join pg_attribute a on a.attrelid = r.oid
    where a.attnum > 0 and not a.attisdropped
),
facts (kind, subject, details) as (
    select 'schema', nspname::text, jsonb_build_object(
        'owner', pg_get_userbyid(nspowner),
        'grants', array(select unnest(nspacl)::text order by 1),
        'comment', obj_description(oid, 'pg_namespace'))
    from schemas

    union all
    select 'relation', r.label, jsonb_build_object(
        'kind', r.relkind,
        'owner', pg_get_userbyid(r.relowner),
        'persistence', r.relpersistence,
        'tablespace', (select spcname from pg_tablespace where oid = r.reltablespace),
        'options', array(select unnest(r.reloptions) order by 1),
        'toast options', (select reloptions from pg_class where oid = r.reltoastrelid),
        -- A null list stands for the owner's default privileges.
        'grants', array(
            select unnest(coalesce(
                r.relacl, acldefault((case when r.relkind = 'S' then 's' else 'r' end)::"char", r.relowner)))::text
            order by 1),
        'row security', r.relrowsecurity,
        'forced row security', r.relforcerowsecurity,
        'replica identity', r.relreplident,
        'populated', r.relispopulated,
        'parents', array(select inhparent::regclass::text from pg_inherits where inhrelid = r.oid order by inhseqno),
        'partition key', pg_get_partkeydef(r.oid),
        'partition bound', pg_get_expr(r.relpartbound, r.oid),
        'query', case when r.relkind in ('v', 'm') then pg_get_viewdef(r.oid) end,
        'comment', obj_description(r.oid, 'pg_class'))
    from relations r
    where r.relkind not in ('i', 'I')

    union all
    select 'column', a.label, jsonb_build_object(
        'type', format_type(a.atttypid, a.atttypmod),
        'position', case when a.relkind not in ('r', 'p') then a.attnum end,
        'not null', a.attnotnull,
        'default', (select pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = a.attrelid and adnum = a.attnum),
        'identity', nullif(a.attidentity::text, ''),
        'generated', nullif(a.attgenerated::text, ''),
        'collation', nullif(a.attcollation, 0)::regcollation::text,
        'storage', a.attstorage,
        'compression', nullif(a.attcompression::text, ''),
        'statistics', nullif(a.attstattarget, -1),
        'options', array(select o from unnest(a.attoptions) o where o !~ '^pg_' order by 1),
        'local', a.attislocal,
        'grants', array(select unnest(a.attacl)::text order by 1),
        'comment', col_description(a.attrelid, a.attnum))
    from attributes a
    where a.relkind not in ('i', 'I', 'S')

    union all
    select 'index', r.label, jsonb_build_object(
        'definition', pg_get_indexdef(r.oid),
        -- A partition's index is named after these.
        'columns', array(select attname from pg_attribute where attrelid = r.oid order by attnum),
        'valid', i.indisvalid,
        'clustered', i.indisclustered,
        'replica identity', i.indisreplident,
        'parent', (select inhparent::regclass::text from pg_inherits where inhrelid = r.oid),
        'tablespace', (select spcname from pg_tablespace where oid = r.reltablespace),
        'statistics', (
            select jsonb_object_agg(attnum, attstattarget) from pg_attribute
            where attrelid = r.oid and attstattarget >= 0),
        'comment', obj_description(r.oid, 'pg_class'))
    from relations r
    join pg_index i on i.indexrelid = r.oid

    union all
    select 'constraint', format('%I on %s', c.conname, coalesce(r.label, c.contypid::regtype::text)), jsonb_build_object(
        'definition', pg_get_constraintdef(c.oid),
        'validated', c.convalidated,
        'inherited', c.conparentid <> 0,
        'comment', obj_description(c.oid, 'pg_constraint'))
    from pg_constraint c
    left join relations r on r.oid = c.conrelid
    where c.connamespace in (select oid from schemas)

    union all
    select 'trigger', format('%I on %s', t.tgname, r.label), jsonb_build_object(
        'definition', pg_get_triggerdef(t.oid),
        'enabled', t.tgenabled,
        'comment', obj_description(t.oid, 'pg_trigger'))
    from relations r
    join pg_trigger t on t.tgrelid = r.oid and not t.tgisinternal

    union all
    select 'rule', format('%I on %s', w.rulename, r.label), jsonb_build_object(
        'definition', pg_get_ruledef(w.oid),
        'enabled', w.ev_enabled,
        'comment', obj_description(w.oid, 'pg_rewrite'))
    from relations r
    join pg_rewrite w on w.ev_class = r.oid and w.rulename <> '_RETURN'

    union all
    select 'policy', format('%I on %s', p.polname, r.label), jsonb_build_object(
        'command', p.polcmd,
        'permissive', p.polpermissive,
        'roles', array(select unnest(p.polroles)::regrole::text order by 1),
        'using', pg_get_expr(p.polqual, r.oid),
        'check', pg_get_expr(p.polwithcheck, r.oid),
        'comment', obj_description(p.oid, 'pg_policy'))
    from relations r
    join pg_policy p on p.polrelid = r.oid

    union all
    select 'statistics', format('%s.%I', s.stxnamespace::regnamespace, s.stxname), jsonb_build_object(
        'table', r.label,
        -- PostgreSQL prints these in table order, whatever order they were declared in.
        'columns', array(select attname from attributes where attrelid = r.oid and attnum = any (s.stxkeys) order by 1),
        'expressions', pg_get_statisticsobjdef_expressions(s.oid),
        'kinds', s.stxkind,
        'target', nullif(s.stxstattarget, -1),
        'owner', pg_get_userbyid(s.stxowner),
        'comment', obj_description(s.oid, 'pg_statistic_ext'))
    from relations r
    join pg_statistic_ext s on s.stxrelid = r.oid

    union all
    select 'function', p.oid::regprocedure::text, jsonb_build_object(
        'definition', case when p.prokind <> 'a' then pg_get_functiondef(p.oid) end,
        'owner', pg_get_userbyid(p.proowner),
        'grants', array(select unnest(coalesce(p.proacl, acldefault('f', p.proowner)))::text order by 1),
        'comment', obj_description(p.oid, 'pg_proc'))
    from pg_proc p
    where p.pronamespace in (select oid from schemas)
        or (p.pronamespace = to_regnamespace('keyswap') and p.prorettype = to_regtype('trigger'))

    union all
    select 'type', t.oid::regtype::text, jsonb_build_object(
        'base', format_type(nullif(t.typbasetype, 0), t.typtypmod),
        'default', t.typdefault,
        'labels', array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder))
    from pg_type t
    where t.typnamespace in (select oid from schemas) and t.typtype in ('d', 'e')

    union all
    select 'sequence', r.label, to_jsonb(s) - '{seqrelid,seqtypid}'::text[] || jsonb_build_object(
        'type', format_type(s.seqtypid, null),
        'owned by', (
            select a.label
            from pg_depend d
            join attributes a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
            where (d.classid, d.objid) = (to_regclass('pg_class'), r.oid) and d.refclassid = d.classid))
    from relations r
    join pg_sequence s on s.seqrelid = r.oid

    union all
    select 'publication', p.pubname::text, to_jsonb(p) - '{oid,pubname}'::text[] || jsonb_build_object(
        'pubowner', pg_get_userbyid(p.pubowner))
    from pg_publication p

    -- Read through JSON because PostgreSQL 14 has neither column lists nor row filters.
    union all
    select 'published', format('%I.%I in %I', t.schemaname, t.tablename, t.pubname), jsonb_build_object(
        'columns', array(select jsonb_path_query(to_jsonb(t), '$.attnames[*]') order by 1),
        'filter', to_jsonb(t) -> 'rowfilter')
    from pg_publication_tables t
    where t.schemaname <> 'keyswap'

    -- jsonb sorts its keys, which hides the column order. query_to_xml runs dynamic SQL with no function to install.
    union all
    select 'rows', r.label, (
        select to_jsonb(summary)
        from xmltable('/table/row' passing query_to_xml(
            format($$
                select count(*), md5(string_agg(hash, ',' order by hash))
                from (select md5(to_jsonb(stored.*)::text) from only %s stored) hashes (hash)$$, r.label),
            false, false, '') columns count bigint, md5 text) summary)
    from relations r
    where r.relkind in ('r', 'm') and r.relispopulated
)
select concat_ws(' ', kind, subject, (
    select string_agg(key || '=' || regexp_replace(value, '\s+', ' ', 'g'), '; ' order by key)
    from jsonb_each_text(details)
    where value <> '[]'))
from facts
