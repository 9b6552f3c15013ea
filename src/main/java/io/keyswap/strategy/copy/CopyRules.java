package io.keyswap.strategy.copy;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.layout.Layout;
import io.keyswap.rule.ReferenceRules;
import io.keyswap.rule.TableRules;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Walks all that depends on the tables, so that nothing is passed over: what no carrier takes is refused. */
record CopyRules(Job job, Views views) implements Carrier {
    @Override
    public void inspect(Side to, Findings findings) {
        job.tables().forEach(table -> inspect(table, findings));
        if (to == Side.NEW) {
            ReferenceRules.inspect(job, findings);
        }
        job.twins().stream()
                .filter(job::isPolymorphic)
                .forEach(twin -> refuse(
                        job.describe(twin),
                        job.describe(twin) + " holds this key in some rows only, which a copy cannot convert.",
                        "Leave that --reference out.",
                        findings));
        job.catalog().publications().stream()
                .filter(publication -> to == Side.NEW && publication.allTables())
                .map(Publication::name)
                .distinct()
                .forEach(name -> refuse(
                        "publication " + name,
                        "Publication " + name
                                + " covers all tables, so it would send the copies to subscribers that do not have them.",
                        "Publish the tables by name.",
                        findings));

        for (Dependent dependent : job.catalog().dependents()) {
            if (!isCarried(dependent)) {
                refuse(
                        dependent.description(),
                        Findings.capitalized(dependent.description()) + " depends on " + dependent.subject()
                                + ", and cannot be moved to the copy.",
                        "Drop it, and create it again afterwards.",
                        findings);
            }
        }
    }

    private void inspect(Relation table, Findings findings) {
        String name = table.sql();
        TableRules.inspect(job, table, findings);
        Layout.of(job).inspect(job, findings);
        findings.requireOwnersGrants(name, table, table.grants());
        table.columns()
                .forEach(column -> findings.requireOwnersGrants(table.describe(column.name()), table, column.grants()));
        findings.requireTablespace(
                "table " + name, table.tablespace(), job.catalog().server());
        if (table.labelled()) {
            findings.refuse(
                    Code.SECURITY_LABEL,
                    name,
                    name + " has a security label.",
                    "Remove it, and set it again afterwards.");
        }
        if (table.subscribed()) {
            refuse(
                    name,
                    name + " is written by a subscription, which would go on writing to the old table.",
                    "Take it out of the subscription.",
                    findings);
        }
        if (!job.tables().stream().map(Relation::oid).toList().containsAll(table.parents())) {
            refuse(name, name + " inherits from a table that is not copied.", "Take it out with NO INHERIT.", findings);
        } else if (!table.partition() && !hasInheritedOrder(table)) {
            refuse(
                    name,
                    name + " has its columns in another order than a new child of its parent would.",
                    "Take it out with NO INHERIT.",
                    findings);
        }
        job.catalog().checksOn(table).stream()
                .filter(check -> Tokens.of(check.expression()).mentions("regclass"))
                .forEach(check -> refuse(
                        check.name(),
                        "Constraint " + check.name() + " on " + name
                                + " names a table by its OID, which the swap changes.",
                        "Drop it, and add it again afterwards.",
                        findings));
        job.twinsOn(table).stream()
                .filter(twin -> job.live() == Side.OLD
                        && !twin.old().type().equals(twin.old().baseType()))
                .forEach(twin -> findings.warn(
                        Code.DOMAIN,
                        job.describe(twin),
                        job.describe(twin) + " leaves its domain " + twin.old().type()
                                + ", and so that domain's rules.",
                        "Add them to the table as constraints if they still matter."));
    }

    private boolean hasInheritedOrder(Relation table) {
        List<String> own = table.columns().stream().map(Column::name).toList();
        return Stream.concat(
                        table.parents().stream()
                                .flatMap(parent -> job.catalog().relation(parent).columns().stream())
                                .map(Column::name),
                        own.stream())
                .distinct()
                .toList()
                .equals(own);
    }

    private boolean isCarried(Dependent dependent) {
        boolean onTable = dependent.via() != Dependent.Via.VIEW_ROW;
        String kind = Objects.requireNonNullElse(dependent.kind(), "");
        return switch (dependent.catalog()) {
            case "pg_class" ->
                dependent.number() > 0
                        ? views.all().stream().anyMatch(view -> view.oid() == dependent.oid())
                        : onTable
                                && (kind.equals("S")
                                        || job.catalog().indexes().stream()
                                                .anyMatch(index -> index.oid() == dependent.oid()));
            case "pg_constraint" ->
                onTable
                        && (!kind.equals("c")
                                || job.catalog().checks().stream().anyMatch(check -> check.oid() == dependent.oid()));
            case "pg_attrdef" ->
                onTable
                        && (dependent.via() == Dependent.Via.SEQUENCE
                                || Stream.concat(job.tables().stream(), views.all().stream())
                                        .anyMatch(own -> Objects.equals(dependent.relation(), own.oid())));
            case "pg_statistic_ext", "pg_publication_rel" -> onTable;
            case "pg_rewrite", "pg_trigger", "pg_policy", "pg_proc" -> true;
            default -> false;
        };
    }

    private static void refuse(String object, String message, String advice, Findings findings) {
        findings.refuse(Code.COPY, object, message, advice);
    }
}
