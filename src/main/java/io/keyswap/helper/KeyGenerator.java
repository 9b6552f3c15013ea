package io.keyswap.helper;

import io.keyswap.catalog.Server;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.model.KeyswapException;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Limits;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Draws the generated values of one column, and says what the format needs of it. */
public record KeyGenerator(Job job, String subject) {
    /** Below this many random bits, a table can have enough rows for two of them to draw the same value. */
    private static final double SAFE_BITS = 100;

    /** Above this share of the format's values in use, the application will see collisions. */
    private static final double CROWDED = 1e-6;

    public Format format() {
        return Format.parse(written())
                .withExtensionSchema(Objects.requireNonNullElse(
                        job.catalog().server().uuidOsspSchema(), job.helpers().name()));
    }

    /** Whether each new value has to be looked up first, which takes an index before the backfill. */
    public boolean mayCollide() {
        Format format = format();
        return !format.timeOrdered() && !format.derived() && format.bits() < SAFE_BITS;
    }

    /** The time of a row, for a time-ordered format. */
    public String time(Row row) {
        return job.timeColumn()
                .map(column -> "coalesce(" + instant(column, row.column().apply(column)) + ", clock_timestamp())")
                .orElse("clock_timestamp()");
    }

    public List<Step> installExtension() {
        return format().extension().stream()
                .<Step>map(name -> Ddl.transaction(
                                "Install the extension " + name,
                                job.idOf(job.keyTable()),
                                List.of(),
                                List.of(
                                        job.helpers().actAsOwner()
                                                + " AND has_database_privilege(owner, current_database(), 'CREATE')",
                                        "CREATE EXTENSION IF NOT EXISTS " + Sql.name(name) + " SCHEMA "
                                                + Sql.name(job.helpers().name())))
                        .unless("EXISTS (SELECT FROM pg_extension WHERE extname = " + Sql.literal(name) + ")"))
                .toList();
    }

    /** A function that draws until it has a value which is not in the view's column {@code new_key}. */
    public Helper unusedValue(String name, String view) {
        String type = job.scope().newType();
        Helper function = Helper.publicFunction(name, "text", """
                DECLARE drawn %s;
                BEGIN
                  FOR attempt IN 0 .. %d LOOP
                    drawn := %s;
                    IF NOT EXISTS (SELECT FROM %s pair WHERE pair.new_key = drawn AND pair.new_key <> '') THEN
                      RETURN drawn;
                    END IF;
                  END LOOP;
                  RAISE program_limit_exceeded USING MESSAGE = %s;
                END""".formatted(
                        type,
                        Limits.COLLISION_RETRIES,
                        format().expression("NULL", "clock_timestamp()"),
                        view,
                        Sql.literal("a new key for " + subject + " collided with an existing one after "
                                + Limits.COLLISION_RETRIES
                                + " retries: abort the migration and use a longer format than " + written())));
        return function;
    }

    public void inspect(Findings findings) {
        Format format = format();
        String type = job.scope().newType();
        boolean fits = format.type().equals("uuid")
                ? type.equals("uuid")
                : TextToUuid.isText(type) && Statements.length(type) >= format.length();
        if (!fits) {
            throw KeyswapException.usage("--generate " + written() + " makes values that " + type
                    + " cannot hold. Use --to " + format.type() + ".");
        }
        Server server = job.catalog().server();
        if (format.extension().isPresent() && server.uuidOsspSchema() == null && !server.uuidOsspAvailable()) {
            findings.refuse(
                    Code.EXTENSION,
                    subject,
                    "uuid5 needs SHA-1 from the extension uuid-ossp, which this server does not offer to this role.",
                    "Have it installed, or use uuid4 or uuid7.");
        }
        if (format.extension().isPresent() && !server.uuidOsspUsable()) {
            findings.refuse(
                    Code.EXTENSION,
                    subject,
                    "uuid5 needs the extension uuid-ossp, which is in a schema that this role may not use.",
                    "Have this run: GRANT USAGE ON SCHEMA " + Sql.name(String.valueOf(server.uuidOsspSchema())) + " TO "
                            + job.keyTable().owner() + ".");
        }
        double share = job.keyTable().rows() / Math.pow(2, format.bits());
        if (mayCollide() && share > CROWDED) {
            findings.warn(
                    Code.SHORT_FORMAT,
                    subject,
                    String.format(
                            Locale.ROOT,
                            "%s is too short for %,d rows: about one new key in %,.0f will collide. Collisions are"
                                    + " retried %d times until finalize, and fail the INSERT after it.",
                            written(),
                            job.keyTable().rows(),
                            Math.max(1, 1 / share),
                            Limits.COLLISION_RETRIES),
                    "Use a longer format.");
        }
    }

    private String written() {
        return job.spec().generate().orElseThrow();
    }

    /** A time with no zone means the same to every writer. */
    private String instant(String column, String value) {
        return job.keyTable().column(column).baseType().endsWith("with time zone")
                ? value
                : "(" + value + "::timestamp AT TIME ZONE "
                        + Sql.literal(job.userSettings().get("TimeZone")) + ")";
    }
}
