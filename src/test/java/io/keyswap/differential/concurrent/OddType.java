package io.keyswap.differential.concurrent;

/** Types whose text depends on a setting, or that can write one value in two ways. */
enum OddType {
    DATERANGE("daterange", "daterange(make_date(2026, 1, 1) + #, make_date(2027, 1, 2) + #)", "k"),
    TSTZRANGE("tstzrange", "tstzrange(to_timestamp(# * 86400.5), null)", "k"),
    ENUM("public.mood", "(enum_range(null::public.mood))[abs(#) % 3 + 1]", "k"),
    FLOAT8(
            "float8",
            "case # % 9 when 0 then 0 when 1 then 'NaN' else # / 7::float8 end",
            "case k when 0 then -k else k end"),
    FLOAT4("float4", "(# / 7.0)::float4", "k"),
    INTERVAL("interval", "make_interval(days => -(#), hours => -30)", "justify_hours(k)"),
    NUMERIC("numeric", "(#) * 0.5", "k * 1.0"),
    TIMESTAMP("timestamp", "make_timestamp(2026, 1, 2, 3, 4, 5.678) + (#) * interval '1 day'", "k"),
    TIMESTAMPTZ("timestamptz", "to_timestamp(# * 86400.25)", "k"),
    BYTEA("bytea", "int4send(# * 92)", "k"),
    ARRAY("text[]", "array_fill(nullif(# % 5, 0)::text, array[2], array[# % 3])", "k"),
    DATES("date[]", "array[make_date(2026, 1, 1) + #]", "k"),
    COMPOSITE("public.pair", "row(make_date(2026, 1, 1) + #, # / 7::float8)::public.pair", "k"),
    CITEXT("public.citext", "('Key ' || #)::public.citext", "upper(k::text)::public.citext"),
    COLLATED("text collate \"POSIX\"", "' \"a'',\\ ' || #", "k"),
    PADDED("char(8)", "(#)::text", "k"),
    JSONB("jsonb", "case # % 3 when 0 then 'null' when 1 then to_jsonb(#) else jsonb_build_array(# * 0.5) end", "k");

    final String sql;

    /** A value that equals the column {@code k}, in other bytes if the type has any. */
    final String respelled;

    private final String value;

    OddType(String sql, String value, String respelled) {
        this.sql = sql;
        this.value = value;
        this.respelled = respelled;
    }

    /** The value for an integer expression. No setting changes it. */
    String of(String number) {
        return value.replace("#", "(" + number + ")");
    }
}
