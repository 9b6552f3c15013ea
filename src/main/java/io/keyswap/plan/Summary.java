package io.keyswap.plan;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.ShellWord;
import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A job as the public API shows it, with the findings that need no more than sizes and names. */
public final class Summary {
    /** Page passes move about this share of the rows to make room for the rest. */
    private static final double MOVED_ROWS = 0.15;

    private final Planner planner;
    private final Job job;

    public Summary(Planner planner) {
        this.planner = planner;
        job = planner.job();
    }

    /** Names, in lower case and without underscores, that a column has when it refers to the key. */
    public Set<String> likelyNames() {
        String table = job.keyTable().name().toLowerCase(Locale.ROOT).replace("_", "");
        String column = job.scope().key().name().toLowerCase(Locale.ROOT).replace("_", "");
        Set<String> names = new TreeSet<>();
        Stream.of(table, table.replaceFirst("s$", ""), table.replaceFirst("es$", ""), table.replaceFirst("ies$", "y"))
                .forEach(stem -> names.addAll(List.of(stem + "id", stem + column)));
        if (column.length() > "uuid".length()) {
            names.add(column);
        }
        return names;
    }

    public List<String> likelyTypes() {
        String type = job.scope().oldBaseType();
        if (IntegerType.of(type).isPresent()) {
            return Members.widens(job.scope())
                    ? List.of("smallint", "integer")
                    : List.of("smallint", "integer", "bigint");
        }
        return TextToUuid.isText(type) ? List.of("text", "character varying", "character") : List.of(type);
    }

    /** @param statements what pg_stat_statements has seen */
    public void advise(List<CatalogReader.Lookalike> lookalikes, CatalogReader.Recent statements, Findings findings) {
        lookalikes.stream()
                .filter(column -> !job.scope().closure().contains(new ColumnName(column.table(), column.name())))
                .forEach(column -> findings.warn(
                        "likely-reference",
                        column.sql(),
                        column.sql() + " looks as if it held this key, but has no foreign key and will not change.",
                        "If it does, add --reference " + ShellWord.of(column.sql()) + "."));
        new StatementRules(job, new Views(job)).inspectRecent(statements.texts(), statements.builtIn(), findings);
        if (!job.twins().isEmpty()) {
            findings.warn(
                    "resources",
                    job.keyTable().sql(),
                    "The migration needs about " + size(extraDiskBytes()) + " of disk until finalize, and writes about "
                            + size(walBytes()) + " of WAL.",
                    "Check free space, replicas and the WAL archive. For what clients notice, see docs/clients.md.");
        }
    }

    public Plan plan(List<Finding> findings, Duration lockTimeout) {
        List<Plan.StagePlan> stages =
                stages(findings, planner.hasNothingToDo() ? Map::of : planner::outline, lockTimeout);
        return new Plan(
                job.keyTable().sql(),
                job.scope().key().name(),
                job.scope().oldType(),
                job.scope().newType(),
                job.scope().closure().stream()
                        .sorted(Comparator.comparing(
                                column -> !column.equals(job.scope().key())))
                        .map(this::member)
                        .toList(),
                links(),
                findings,
                stages,
                extraDiskBytes(),
                walBytes());
    }

    /** A migration that is refused has no steps. */
    static List<Plan.StagePlan> stages(
            List<Finding> findings, Supplier<Map<String, List<Step>>> outline, Duration lockTimeout) {
        if (findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.REFUSAL)) {
            return List.of();
        }
        return outline.get().entrySet().stream()
                .map(stage -> new Plan.StagePlan(
                        stage.getKey(),
                        stage.getValue().stream()
                                .map(step -> describe(step, lockTimeout))
                                .toList()))
                .toList();
    }

    private static Plan.Step describe(Step step, Duration lockTimeout) {
        return new Plan.Step(
                step.description(),
                step.sql(lockTimeout),
                step.locks().stream()
                        .map(lock -> new Plan.Lock(
                                lock.relation(), lock.mode().sql(), lock.mode().blocksApplication()))
                        .toList(),
                step.doneWhen());
    }

    private Plan.Member member(ColumnName column) {
        Relation table = job.catalog().relation(column.table());
        Optional<Twin> twin = job.twin(column.table(), column.name());
        return new Plan.Member(
                table.sql(),
                column.name(),
                twin.map(pair -> pair.old().type())
                        .orElse(table.column(column.name()).type()),
                twin.map(pair -> pair.fresh().shadowName()).orElse(null),
                table.rows(),
                table.bytes(),
                table.indexBytes());
    }

    private List<Plan.Link> links() {
        List<Plan.Link> links = new ArrayList<>();
        planner.carriers()
                .foreignKeys()
                .carried()
                .forEach(key -> links.add(new Plan.Link(
                        job.catalog().relation(key.table()).sql(),
                        job.catalog().relation(key.referencedTable()).sql(),
                        key.name())));
        job.scope()
                .references()
                .keySet()
                .forEach(column -> links.add(new Plan.Link(
                        job.catalog().relation(column.table()).sql(),
                        job.keyTable().sql(),
                        column.name())));
        return links;
    }

    private long extraDiskBytes() {
        return tableGrowth() + indexBytes();
    }

    /** Each page is logged whole once, and each row is locked and written again. */
    private long walBytes() {
        return job.leaves().stream()
                        .mapToLong(table -> 2 * table.bytes() + 100 * table.rows())
                        .sum()
                + indexBytes();
    }

    private long tableGrowth() {
        return job.leaves().stream()
                .mapToLong(table -> Math.round(MOVED_ROWS * (table.bytes() + table.indexBytes()))
                        + table.rows()
                                * job.twinsOn(table).stream()
                                        .mapToInt(planner.backfills()::width)
                                        .sum())
                .sum();
    }

    private long indexBytes() {
        return planner.carriers().indexes().carried().stream()
                .mapToLong(index -> index.bytes() * (index.isPrimaryKey() ? 2 : 1))
                .sum();
    }

    private static String size(long bytes) {
        List<String> units = List.of("kB", "MB", "GB", "TB");
        double value = bytes / 1024.0;
        int unit = 0;
        while (value >= 1024 && unit < units.size() - 1) {
            value /= 1024;
            unit++;
        }
        return String.format(Locale.ROOT, "%.1f %s", value, units.get(unit));
    }
}
