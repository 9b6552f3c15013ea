package io.keyswap.strategy.column.carrier;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What the schemas of views need of the tables, to be as right and as safe as the tables themselves. */
record ViewSchemaRules(Job job) {

    private static final String WITHOUT = "or migrate without --old-schema and --new-schema.";

    void inspect(List<Relation> tables, List<Relation> shown, List<Relation> wrapped, Findings findings) {
        shown.stream()
                .collect(Collectors.groupingBy(
                        Relation::name, TreeMap::new, Collectors.mapping(Relation::sql, Collectors.toList())))
                .forEach((name, same) -> {
                    if (same.size() > 1) {
                        findings.refuse(
                                Code.VIEW_SCHEMA,
                                name,
                                String.join(" and ", same) + " would have one name in a schema of views.",
                                "Rename one, " + WITHOUT);
                    }
                });
        shown.stream()
                .filter(relation -> relation.owned()
                        && !relation.owner().equals(job.keyTable().owner()))
                .forEach(relation -> findings.refuse(
                        Code.VIEW_SCHEMA,
                        relation.sql(),
                        relation.sql() + " has another owner than "
                                + job.keyTable().sql() + ", and one schema of views has one owner.",
                        "Give them the same owner, " + WITHOUT));
        tables.forEach(table -> inspect(table, findings));
        if (job.scope().oldType().equals(job.scope().newType())) {
            wrapped.forEach(view -> findings.refuse(
                    Code.VIEW_SCHEMA,
                    view.sql(),
                    view.sql()
                            + " exists only for the live key, and with one type on both sides its keys cannot be told from its other columns.",
                    "Drop it for the migration, " + WITHOUT));
        }
        job.twins().forEach(twin -> inspect(twin, findings));
    }

    private void inspect(Relation table, Findings findings) {
        String name = table.sql();
        boolean checksCaller = job.catalog().server().version() >= 15;
        findings.requireOwner(table);
        if (table.rowSecurity() && !checksCaller) {
            findings.refuse(
                    Code.VIEW_SCHEMA,
                    name,
                    name + " has row security, which a view cannot apply to its caller before PostgreSQL 15.",
                    "Upgrade the server, " + WITHOUT);
        }
        if (checksCaller
                && table.columns().stream().anyMatch(column -> !column.grants().isEmpty())) {
            findings.warn(
                    Code.VIEW_SCHEMA,
                    name,
                    name
                            + " has grants on columns. To read it through the views, a role needs SELECT on all of its columns.",
                    "Keep roles with fewer columns on the table itself.");
        }
        if (table.isPartitioned()
                && table.primaryKey().stream()
                        .anyMatch(column -> job.twin(table.oid(), column).isPresent())) {
            findings.refuse(
                    Code.VIEW_SCHEMA,
                    name,
                    name + " is partitioned, so its shadow cannot have the unique index that ON CONFLICT needs.",
                    "Migrate without --old-schema and --new-schema.");
        }
    }

    private void inspect(Twin twin, Findings findings) {
        Column column = job.columnOf(twin);
        Relation table = job.tableOf(twin);
        if (!column.notNull() && column.defaultExpression() != null) {
            findings.refuse(
                    Code.VIEW_SCHEMA,
                    job.describe(twin),
                    job.describe(twin)
                            + " allows nulls and has a default, so a NULL written through a view would become the default.",
                    "Drop the default, " + WITHOUT);
        }
        for (Attachment trigger : job.userAttachmentsOn(table)) {
            Tokens tokens = Tokens.of(trigger.definition());
            int of = tokens.find("OF");
            if (trigger.isTrigger()
                    && of >= 0
                    && Tokens.of(tokens.text(of, tokens.find("ON"))).mentions(twin.name())) {
                findings.refuse(
                        Code.VIEW_SCHEMA,
                        trigger.name(),
                        "Trigger " + trigger.name() + " on " + table.sql() + " fires on UPDATE OF " + twin.name()
                                + ", which an update through the other side's view is not.",
                        "Use WHEN (OLD." + twin.live() + " IS DISTINCT FROM NEW." + twin.live() + ") instead, "
                                + WITHOUT);
            }
        }
    }
}
