package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The columns themselves: their names, NOT NULL, comments, grants and statistics settings. */
public final class Columns implements Carrier {
    private final Job job;
    private final OldKeySequence oldKeys;

    Columns(Job job, OldKeySequence oldKeys) {
        this.job = job;
        this.oldKeys = oldKeys;
    }

    /** Adds the shadow columns. With no default, that changes only the catalog. */
    public List<Step> add() {
        List<Step> steps = new ArrayList<>();
        for (Relation root : job.roots()) {
            List<Relation> family = job.catalog().family(root);
            List<String> statements = new ArrayList<>();
            List<String> added = new ArrayList<>();
            for (Twin twin : family.stream()
                    .flatMap(table -> job.twinsOn(table).stream())
                    .toList()) {
                Relation table = job.tableOf(twin);
                if (job.shadowOf(twin, Side.NEW).isPresent()) {
                    continue;
                }
                if (job.parentOf(twin).isEmpty()) {
                    String column = "ADD " + twin.shadow(Side.NEW) + " "
                            + (job.isPolymorphic(twin)
                                    ? job.columnOf(twin).declaration()
                                    : twin.fresh().type());
                    declaring(twin, family).forEach(declarer -> statements.add(alter(declarer) + column));
                    added.add(Statements.hasColumn(table, twin.fresh().shadowName()));
                }
                // At once, or SELECT * would fail for a role that has grants on columns only.
                statements.addAll(Statements.mirror(
                        job.columnOf(twin),
                        Optional.empty(),
                        table.sql(),
                        twin.fresh().shadowName()));
            }
            if (!added.isEmpty()) {
                steps.add(Ddl.transaction(
                                "Add shadow columns to " + root.sql(),
                                job.idOf(root),
                                Lock.exclusive(family),
                                statements)
                        .unless(String.join(" AND ", added)));
            }
        }
        return steps;
    }

    /** The tables that declare a column, children first: only then does a child's stay its own. */
    private List<Relation> declaring(Twin top, List<Relation> family) {
        List<Relation> tables = new ArrayList<>();
        for (Relation table : family) {
            job.twin(table.oid(), top.name())
                    .filter(twin -> twin.equals(top)
                            || (job.columnOf(twin).local() && job.topOf(twin).equals(top)))
                    .filter(twin -> job.shadowOf(twin, Side.NEW).isEmpty())
                    .ifPresent(twin -> tables.add(0, table));
        }
        return tables;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        new Adoption(job).inspect(findings);
        for (Twin twin : job.twins()) {
            Column column = job.columnOf(twin);
            String name = job.describe(twin);
            findings.requireOwnersGrants(name, job.tableOf(twin), column.grants());
            if (column.generated()) {
                findings.refuse(
                        Code.GENERATED_COLUMN,
                        name,
                        name + " is a generated column, and changing one rewrites its table.",
                        "Make it a plain column first, with ALTER COLUMN ... DROP EXPRESSION.");
            }
            if (column.domainRestricts()) {
                findings.refuse(
                        Code.DOMAIN,
                        name,
                        name + " has the domain " + column.type()
                                + ", whose NOT NULL or default a retired column cannot shed.",
                        "Move these rules from the domain to the column.");
            } else if (to == Side.NEW && !column.type().equals(column.baseType())) {
                findings.warn(
                        Code.DOMAIN,
                        name,
                        name + " leaves its domain " + column.type() + ", and so that domain's checks.",
                        "Add them to the table as CHECK constraints if they still matter.");
            }
            if (column.labelled()) {
                findings.refuse(
                        Code.SECURITY_LABEL,
                        name,
                        name + " has a security label.",
                        "Remove it, and set it again afterwards.");
            }
            boolean looserThanParent = job.parentOf(twin)
                            .map(job::columnOf)
                            .filter(Columns::bindsChildren)
                            .isPresent()
                    && !column.notNull();
            if (column.inheritedFrom() > 1 || looserThanParent) {
                findings.refuse(
                        Code.INHERITANCE,
                        name,
                        name
                                + (looserThanParent
                                        ? " allows nulls though its parent does not."
                                        : " comes from several parents."),
                        looserThanParent ? "Set it NOT NULL." : "Take the table out of all but one with NO INHERIT.");
            }
        }
    }

    @Override
    public void swap(Swap swap) {
        swap.add(Phase.EXCHANGE_NAMES, exchangeNames(job, swap.to()));
        for (Twin twin : job.twins()) {
            Relation table = job.tableOf(twin);
            Column column = job.columnOf(twin);
            swap.add(
                    Phase.DRESS_COLUMNS,
                    Statements.mirror(column, job.shadowOf(twin, swap.to()), table.sql(), twin.name()));
            if (keepsIdentity(twin, swap.from())) {
                swap.add(Phase.RETIRE_COLUMNS, renameNotNull(twin, true));
            } else if (column.notNull()) {
                swap.add(Phase.RETIRE_COLUMNS, alter(table) + "ALTER " + twin.live() + " DROP NOT NULL");
            }
        }
        // Children first: an inherited constraint keeps the name that it has, but cannot be given one.
        List<Twin> childrenFirst = new ArrayList<>(job.twins());
        Collections.reverse(childrenFirst);
        for (Twin twin : childrenFirst) {
            swap.add(
                    Phase.DRESS_COLUMNS,
                    keepsIdentity(twin, swap.to()) ? renameNotNull(twin, false) : setNotNull(twin));
            Optional.ofNullable(job.columnOf(twin).notNullConstraint())
                    .ifPresent(named -> swap.add(
                            Phase.ADD_CONSTRAINTS,
                            Statements.comment(
                                    Statements.constraint(named.name(), job.tableOf(twin)), named.comment())));
        }
    }

    /** Gives the real names to one side, which is the shadow until then. */
    static List<String> exchangeNames(Job job, Side to) {
        List<String> statements = new ArrayList<>();
        for (Twin twin : job.twins()) {
            if (job.parentOf(twin).isEmpty()) {
                String rename = alter(job.tableOf(twin)) + "RENAME ";
                statements.add(rename + twin.live() + " TO " + twin.shadow(to.other()));
                statements.add(rename + twin.shadow(to) + " TO " + twin.live());
            }
        }
        return statements;
    }

    /** An identity has to stay NOT NULL. */
    private boolean keepsIdentity(Twin twin, Side side) {
        return side == Side.OLD && oldKeys.staysIdentity(twin);
    }

    private List<String> renameNotNull(Twin twin, boolean away) {
        Column.NotNull named = job.columnOf(twin).notNullConstraint();
        if (named == null) {
            return List.of();
        }
        String real = Sql.name(named.name());
        String helper = Sql.name(twin.id().helper(Side.OLD));
        return List.of(alter(job.tableOf(twin)) + "RENAME CONSTRAINT "
                + (away ? real + " TO " + helper : helper + " TO " + real));
    }

    /** The row guard has proved that there are no nulls, so this does not scan. */
    private List<String> setNotNull(Twin twin) {
        Relation table = job.tableOf(twin);
        Column column = job.columnOf(twin);
        Column.NotNull named = column.notNullConstraint();
        Optional<Column> parent = job.parentOf(twin).map(job::columnOf).filter(Columns::bindsChildren);
        if (named == null) {
            return column.notNull() && parent.isEmpty()
                    ? List.of(alter(table) + "ALTER " + twin.live() + " SET NOT NULL")
                    : List.of();
        }
        Column.NotNull above = parent.map(Column::notNullConstraint).orElse(null);
        if (above != null && !named.local() && above.name().equals(named.name()) && above.valid() == named.valid()) {
            return List.of();
        }
        return List.of(alter(table) + "ADD CONSTRAINT " + Sql.name(named.name()) + " NOT NULL " + twin.live()
                + (named.noInherit() ? " NO INHERIT" : "") + (named.valid() ? "" : " NOT VALID"));
    }

    private static boolean bindsChildren(Column column) {
        return column.notNull()
                && (column.notNullConstraint() == null
                        || !column.notNullConstraint().noInherit());
    }
}
