package io.keyswap.execute;

import io.keyswap.carrier.ForeignKeys;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ForeignKey;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.command.Monitor;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.finding.Findings;
import io.keyswap.layout.Layout;
import io.keyswap.model.Finding;
import io.keyswap.rule.Holder;
import io.keyswap.rule.Orphans;
import io.keyswap.rule.StaleChecks;
import io.keyswap.rule.StoredOids;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Reads rows for what the catalog promises of them. PostgreSQL made sure of that only when each was written. */
public record RowChecks(Command command, Monitor monitor, Job job, Findings findings) {
    /** @param replaceable whether it calls a function that is not built in */
    private record Changeable(long oid, long table, String name, boolean generated, boolean replaceable) {}

    /** {@code --no-scan} leaves out only those that can cost time and not data. */
    public void beforeAnyChange() {
        List<Changeable> expressions = changeable();
        for (Changeable expression : generated(expressions)) {
            Relation table = job.catalog().relation(expression.table());
            Column column = table.column(expression.name());
            require(StoredValues.scan(job, table, column));
            if (expression.replaceable() && !job.replacesTables()) {
                StoredValues.warnOfTrigger(table, column, findings);
            }
        }
        if (job.spec().scan()) {
            checks(expressions, check -> true);
            domains();
            orphans();
        }
        if (job.replacesTables()) {
            oids();
        }
    }

    /** What the swap leaves to be validated, since rows may have changed during a backfill of many hours. */
    public void beforeReady() {
        orphans();
        if (!job.replacesTables()) {
            checks(changeable(), check -> job.affects("pg_constraint", check.oid()));
        }
    }

    /** With shadows, each of the application's updates renews its row's stored values. */
    public void afterReplacedRoutines() {
        if (job.replacesTables()
                || job.leaves().stream()
                        .allMatch(table -> StoredValues.columnsOf(table).isEmpty())) {
            return;
        }
        for (Changeable expression : generated(changeable())) {
            Relation table = job.catalog().relation(expression.table());
            if (expression.replaceable() && !command.session().holds(StoredValues.noRoutineReplaced(table))) {
                require(StoredValues.scan(job, table, table.column(expression.name())));
            }
        }
    }

    /** All that makes an update of an unchanged row fail. */
    public void afterRejectedUpdate() {
        storedValues();
        checks(changeable(), check -> true);
    }

    public void storedValues() {
        for (Relation table : job.leaves()) {
            StoredValues.columnsOf(table).forEach(column -> require(StoredValues.scan(job, table, column)));
        }
    }

    private List<Changeable> changeable() {
        return read(
                Changeable.class,
                Sql.fill(
                        "catalog/changeable-expressions.sql",
                        Map.of("helper", Sql.literal(DurableId.HELPER), "changes", Sql.file("catalog/may-change.sql"))),
                Sql.array(job.leaves().stream().map(Relation::oid).toList()));
    }

    private static List<Changeable> generated(List<Changeable> expressions) {
        return expressions.stream().filter(Changeable::generated).toList();
    }

    private void checks(List<Changeable> expressions, Predicate<Changeable> wanted) {
        List<Long> oids = expressions.stream()
                .filter(expression -> !expression.generated() && wanted.test(expression))
                .map(Changeable::oid)
                .toList();
        job.catalog().checks().stream()
                .filter(check -> oids.contains(check.oid()) && !job.adopts("pg_constraint", check.oid()))
                .forEach(check -> require(StaleChecks.scan(job, check)));
    }

    private void domains() {
        String domains =
                Sql.fill("catalog/changeable-domains.sql", Map.of("changes", Sql.file("catalog/may-change.sql")));
        if (Layout.of(job).isSharded() || !command.session().holds("EXISTS (" + domains + ")")) {
            return;
        }
        holders(domains).stream()
                .filter(holder -> job.leaves().stream().anyMatch(table -> table.oid() == holder.table()))
                .forEach(holder -> require(StaleChecks.scan(job, holder)));
    }

    private void orphans() {
        Map<Long, ForeignKey> keys = new ForeignKeys(job)
                .carried().stream().filter(ForeignKey::valid).collect(Collectors.toMap(ForeignKey::oid, key -> key));
        if (!keys.isEmpty()) {
            read(Orphans.Match.class, Sql.file("catalog/foreign-key-matches.sql"), Sql.array(keys.keySet()))
                    .forEach(match -> attempt(Orphans.scan(job, Objects.requireNonNull(keys.get(match.oid())), match)));
        }
    }

    private void oids() {
        List<Holder> holders = new ArrayList<>(holders(Sql.fill(
                "catalog/oid-types.sql", Map.of("replaced", Sql.literal(Sql.array(StoredOids.replaced(job)))))));
        holders.removeIf(holder -> StoredOids.isPlain(holder) && !job.spec().scan());
        Map<Long, Relation> tables = new CatalogReader(command.session())
                .relations(holders.stream().map(Holder::table).toList());
        holders.stream()
                .filter(holder -> tables.containsKey(holder.table()))
                .flatMap(
                        holder -> StoredOids.scans(holder, Objects.requireNonNull(tables.get(holder.table()))).stream())
                .forEach(this::attempt);
    }

    private List<Holder> holders(String types) {
        return read(
                Holder.class,
                Sql.fill("catalog/holders.sql", Map.of("types", types, "ledgers", Sql.literal(Sql.LEDGER_SCHEMAS))));
    }

    private <T> List<T> read(Class<T> type, String query, String... parameters) {
        Session session = command.session();
        return session.discarding(() -> {
            // So that every name is printed with its schema.
            session.execute("SELECT pg_catalog.set_config('search_path', 'pg_catalog', true)");
            return session.rows(type, query, parameters);
        });
    }

    /** For an expression that the migration evaluates too, so that an error here would stop it there. */
    private void require(Scan scan) {
        look(scan, Finding.Severity.REFUSAL, "Correct that, since the migration would fail in the same way.");
    }

    /** For tables that this role may be unable to read, or to read whole. */
    private void attempt(Scan scan) {
        look(scan, Finding.Severity.WARNING, "Make sure of that yourself, or connect as a role that sees every row.");
    }

    private void look(Scan scan, Finding.Severity ifItFails, String advice) {
        command.stop().check();
        try {
            monitor.during(scan.description(), () -> Scanner.find(command.session(), scan, UnaryOperator.identity())
                    .ifPresent(findings::add));
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw Failures.explain(failure, scan.description(), command.stop());
            }
            Scan.Complaint complaint = scan.complaint();
            findings.add(new Finding(
                    ifItFails,
                    complaint.code().word(),
                    complaint.subject(),
                    "The step \"" + scan.description() + "\" is not possible: " + failure.getMessage() + ".",
                    advice,
                    List.of()));
        }
    }
}
