package io.keyswap.strategy.column.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.conversion.ArrayConversion;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Helper;
import io.keyswap.helper.KeyGenerator;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** New keys that are made up. The key's own table is the map from old to new, and referring columns look there. */
public final class GeneratedKeys implements KeySource {
    /** A default cannot read the old key. So a derived key's draws a value and notes it, for the trigger to replace. */
    private static final String PLACEHOLDER = "set_config('keyswap.placeholder', gen_random_uuid()::text, true)::uuid";

    /** Holds for the two writers that may give a row its generated key: the backfill, and a subscription. */
    static final String TRUSTED = "(current_setting('" + Backfill.SETTING
            + "', true) IS NOT DISTINCT FROM 'on' OR current_setting('session_replication_role') = 'replica')";

    private final Job job;
    private final Format format;
    private final KeyGenerator drawing;
    private final Twin key;

    GeneratedKeys(Job job) {
        this.job = job;
        key = job.keyTwin().orElseThrow();
        drawing = new KeyGenerator(job, job.describe(key));
        format = drawing.format();
    }

    public Twin key() {
        return key;
    }

    public Format format() {
        return format;
    }

    Reservations reservations() {
        return new Reservations(job, this);
    }

    KeyGenerator drawing() {
        return drawing;
    }

    /** Whether values are looked up before they are used, which takes an index before the backfill. */
    public boolean isIndexedFirst() {
        return drawing.mayCollide() || job.scope().origin().ownGenerator();
    }

    /** The view of a twin's pairs, with the columns {@code old_key} and {@code new_key}. */
    static String pairs(Twin twin) {
        return twin.routine("pairs_" + twin.id());
    }

    static String isPlaceholder(String value) {
        return value + "::text = current_setting('keyswap.placeholder', true)";
    }

    static String column(Side side) {
        return side.word() + "_key";
    }

    /** The twins that a foreign key holds to their parent, each in its topmost table. */
    List<Twin> enforced() {
        return job.catalog().foreignKeys().stream()
                .flatMap(
                        foreign -> foreign.columns().stream().flatMap(name -> job.twin(foreign.table(), name).stream()))
                .map(job::topOf)
                .filter(twin -> !job.isKey(twin) && !job.isPolymorphic(twin))
                .distinct()
                .toList();
    }

    @Override
    public List<Step> install() {
        List<Step> steps = new ArrayList<>(drawing.installExtension());
        Row row = Row.bare(job.live().other());
        steps.add(Helper.view(
                job,
                pairs(key),
                key.tableId(),
                job.tableOf(key),
                Stream.of(Side.values())
                        .map(side -> row.of(key, side) + " AS " + column(side))
                        .toList()));
        steps.add(oldKeySource());
        steps.addAll(
                Helper.step(
                        job,
                        "Create the function that gives a row its old key",
                        key.tableId(),
                        List.of(
                                Helper.innerFunction(
                                        key.routine("next_old"),
                                        "",
                                        key.old().baseType(),
                                        "BEGIN RETURN " + key.routine("fresh_old")
                                                + "();\nEXCEPTION WHEN sequence_generator_limit_exceeded OR numeric_value_out_of_range THEN RETURN NULL; END"))));
        if (drawing.mayCollide()) {
            steps.addAll(Helper.step(
                    job,
                    "Create the key generator",
                    key.tableId(),
                    List.of(drawing.unusedValue(key.routine("fresh_new"), pairs(key)))));
        }
        steps.addAll(reservations().install());
        steps.addAll(Helper.step(
                job,
                "Create the lookups for arrays of keys",
                key.tableId(),
                job.twins().stream()
                        .filter(twin ->
                                job.holdsArrays(twin) && job.parentOf(twin).isEmpty())
                        .flatMap(twin -> new GeneratedArray(job, this, twin).functions().stream())
                        .toList()));
        // An earlier release read the referring tables through views, which keep those tables from being dropped.
        List<String> views = enforced().stream().map(GeneratedKeys::pairs).toList();
        if (job.shadowOf(key, job.live().other()).isPresent() && !views.isEmpty()) {
            steps.add(Ddl.transaction(
                            "Drop the lookups on the referring tables",
                            key.tableId(),
                            List.of(),
                            List.of("DROP VIEW IF EXISTS " + String.join(", ", views)))
                    .unless(views.stream()
                            .map(view -> "NOT " + Statements.exists(view))
                            .collect(Collectors.joining(" AND "))));
        }
        return steps;
    }

    @Override
    public Link link(Twin twin, String oldBaseType) {
        if (job.holdsArrays(twin)) {
            return new GeneratedArray(job, this, twin);
        }
        return job.isKey(twin)
                ? new GeneratedKey(job, this, twin)
                : new GeneratedReference(job, this, twin, oldBaseType);
    }

    @Override
    public String convert(String value, Side to, String oldBaseType) {
        return "(SELECT pair.%s FROM %s pair WHERE %s)"
                .formatted(column(to), pairs(key), matches("pair", to.other(), value));
    }

    @Override
    public Optional<String> defaultFor(Twin twin, Side to, Optional<String> current) {
        if (job.isPolymorphic(twin)) {
            return current;
        }
        if (job.holdsArrays(twin)) {
            return current.flatMap(text -> ArrayConversion.emptyDefault(
                    text, ArrayConversion.elementOf(twin.half(to).baseType())));
        }
        if (!job.isKey(twin) || to == Side.OLD) {
            return Optional.empty();
        }
        if (format.derived()) {
            return job.spec().defaultExpression().or(() -> Optional.of(PLACEHOLDER));
        }
        return job.spec().defaultExpression().or(() -> Optional.of(format.expression("NULL", "clock_timestamp()")));
    }

    /** The default that takes over at finalize from one that needs the old key or a helper. */
    public Optional<String> lastingDefault() {
        if (format.derived()) {
            return job.spec().defaultExpression().or(() -> Optional.of("gen_random_uuid()"));
        }
        return job.spec().defaultExpression().isEmpty() && drawing.mayCollide()
                ? defaultFor(key, Side.NEW, Optional.empty())
                : Optional.empty();
    }

    @Override
    public Optional<String> retryingDefault() {
        return job.spec().defaultExpression().isEmpty() && drawing.mayCollide()
                ? Optional.of(fresh(Side.NEW, "NULL", "NULL"))
                : Optional.empty();
    }

    @Override
    public boolean readsOtherTables() {
        return true;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        new GeneratedRules(job, this).inspect(to, findings);
    }

    /** Compares one side of a pair as the key's index does. The helpers' search path does not find the operator of citext. */
    String matches(String pair, Side side, String value) {
        String type = key.half(side).baseType();
        String equals = type.endsWith(".citext") ? "OPERATOR(" + type.substring(0, type.lastIndexOf('.')) + ".=)" : "=";
        return pair + "." + column(side) + " " + equals + " " + value
                + (TextToUuid.isText(type) ? "::" + lookupType(side) : "");
    }

    /** Compares like the key, and is wide enough for an orphan in any referring column. */
    String lookupType(Side side) {
        String type = key.half(side).baseType();
        if (type.endsWith(".citext") || !TextToUuid.isText(type)) {
            return IntegerType.of(type).isPresent() ? "bigint" : type;
        }
        return type.matches("bpchar|character(\\(\\d+\\))?") ? "bpchar" : "text";
    }

    /** A value for one side of a key that has only the other. */
    String fresh(Side side, String otherValue, String time) {
        if (side == Side.OLD) {
            // Null once the old sequence has run out.
            return "(" + key.routine("next_old") + "())";
        }
        return drawing.mayCollide() ? key.routine("fresh_new") + "()" : format.expression(otherValue, time);
    }

    public Column oldColumn() {
        return job.shadowOf(key, Side.OLD).orElseGet(() -> job.columnOf(key));
    }

    /** How to make up an old key where the column has no default. */
    Optional<String> madeUpOldKey() {
        String type = key.old().baseType();
        if (IntegerType.of(type).isPresent() || type.startsWith("numeric")) {
            return Optional.of("nextval(" + Sql.literal(key.routine("old_keys")) + ")");
        }
        if (TextToUuid.isText(type)) {
            return Optional.of("md5(gen_random_uuid()::text)");
        }
        return type.equals("uuid") ? Optional.of("gen_random_uuid()") : Optional.empty();
    }

    /** Its body is bound to the sequence that it draws on, and so outlives a rename. */
    public Helper oldKeyFunction(String value) {
        String type = key.old().baseType();
        return Helper.openFunction(key.routine("fresh_old"), "() RETURNS " + type + " RETURN (" + value + ")::" + type);
    }

    private Step oldKeySource() {
        Optional<String> own = oldColumn().isIdentity()
                ? job.catalog().sequences().stream()
                        .filter(sequence -> sequence.identity()
                                && new ColumnName(key.table(), oldColumn().name()).equals(sequence.ownedBy()))
                        .findFirst()
                        .map(sequence -> "nextval("
                                + Sql.literal(
                                        job.catalog().relation(sequence.oid()).sql()) + ")")
                : Optional.ofNullable(oldColumn().defaultExpression());
        String value = own.or(this::madeUpOldKey).orElse("NULL");
        List<String> statements = new ArrayList<>();
        if (own.isEmpty() && value.startsWith("nextval")) {
            // Downwards, away from whatever the application hands out after a rollback.
            statements.add("CREATE SEQUENCE " + key.routine("old_keys") + " INCREMENT -1");
            statements.add("SELECT setval(%s, least(min(old_key) - 1, -1)::bigint, false) FROM %s"
                    .formatted(Sql.literal(key.routine("old_keys")), pairs(key)));
        }
        Helper function = oldKeyFunction(value);
        statements.add(function.statement());
        return job.helpers()
                .create("Create the source of old keys", key.tableId(), List.of(), statements)
                .unless(function.done());
    }
}
