package io.keyswap.plan;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** New keys that are made up. The key's own table is the map from old to new, and referring columns look there. */
final class Generated implements Sync {
    /** A default cannot read the old key. So a derived key's draws a value and notes it, for the trigger to replace. */
    private static final String PLACEHOLDER = "set_config('keyswap.placeholder', gen_random_uuid()::text, true)::uuid";

    private final Job job;
    private final Format format;
    private final Drawing drawing;
    private final Twin key;

    Generated(Job job) {
        this.job = job;
        key = job.keyTwin().orElseThrow();
        drawing = new Drawing(job, job.describe(key));
        format = drawing.format();
    }

    Twin key() {
        return key;
    }

    Format format() {
        return format;
    }

    Reservations reservations() {
        return new Reservations(job, this);
    }

    Drawing drawing() {
        return drawing;
    }

    /** Whether values are looked up before they are used, which takes an index before the backfill. */
    boolean isIndexedFirst() {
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
        Stream.concat(Stream.of(key), enforced().stream())
                .forEach(twin -> steps.add(Helper.view(
                        pairs(twin),
                        twin.tableId(),
                        job.tableOf(twin),
                        Stream.of(Side.values())
                                .map(side -> row.of(twin, side) + " AS " + column(side))
                                .toList())));
        steps.add(oldKeySource());
        if (drawing.mayCollide()) {
            steps.addAll(Helper.step(
                    "Create the key generator",
                    key.tableId(),
                    List.of(drawing.unusedValue(key.routine("fresh_new"), pairs(key)))));
        }
        steps.addAll(reservations().install());
        return steps;
    }

    @Override
    public Link link(Twin twin, String oldBaseType) {
        return job.isKey(twin) ? new GeneratedKey(job, this, twin) : new Referrer(job, this, twin, oldBaseType);
    }

    @Override
    public String convert(String value, Side to, String oldBaseType) {
        return "(SELECT pair.%s FROM %s pair WHERE pair.%s = %s)"
                .formatted(column(to), pairs(key), column(to.other()), value);
    }

    @Override
    public Optional<String> defaultFor(Twin twin, Side to, Optional<String> current) {
        if (job.isPolymorphic(twin)) {
            return current;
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
    Optional<String> lastingDefault() {
        if (format.derived()) {
            return job.spec().defaultExpression().or(() -> Optional.of("gen_random_uuid()"));
        }
        return job.spec().defaultExpression().isEmpty() && drawing.mayCollide()
                ? defaultFor(key, Side.NEW, Optional.empty())
                : Optional.empty();
    }

    /** The default that stands in for the plain one until finalize. It cannot be tried out before it exists. */
    Optional<String> retryingDefault() {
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

    /** A value for one side of a key that has only the other. */
    String fresh(Side side, String otherValue, String time) {
        if (side == Side.OLD) {
            return key.routine("fresh_old") + "()";
        }
        return drawing.mayCollide() ? key.routine("fresh_new") + "()" : format.expression(otherValue, time);
    }

    /** The old key's column, which keeps its default through every swap. */
    Column oldColumn() {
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
        String type = key.old().baseType();
        Helper function = Helper.openFunction(
                key.routine("fresh_old"), "() RETURNS " + type + " RETURN (" + value + ")::" + type);
        statements.add(function.statement());
        return Ddl.transaction("Create the source of old keys", key.tableId(), List.of(), statements)
                .unless(function.done());
    }
}
