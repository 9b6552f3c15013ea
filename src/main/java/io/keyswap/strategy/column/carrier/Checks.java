package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.rule.ConversionChecks;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * CHECK constraints. The swap adds each again as NOT VALID, and validation follows. Where converted values may break one,
 * or the planner relies on it, a twin is validated on the shadow columns beforehand, and takes its name at cutover.
 */
public final class Checks implements Carrier {
    private final Job job;
    private final RowGuards guards;

    Checks(Job job, RowGuards guards) {
        this.job = job;
        this.guards = guards;
    }

    public List<Check> carriedOn(Relation table) {
        return job.catalog().checksOn(table).stream()
                .filter(check -> !DurableId.isHelper(check.name()) && job.affects("pg_constraint", check.oid()))
                .toList();
    }

    public Replay replay(Check check, Side to) {
        return job.replays().probe(check.table(), to, probe(check, to));
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return carriedOn(table).stream().map(check -> probe(check, to)).toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Check check : declared()) {
            if (to == Side.NEW && check.valid() && !ChangingColumns.widens(job.scope())) {
                findings.warnOfSlowRollback(describe(check), "check the old keys against " + describe(check));
            }
            Optional.ofNullable(replay(check, to).error())
                    .ifPresent(error -> findings.refuseReplay(describe(check), error));
        }
    }

    @Override
    public List<Scan> obstacles(Side to) {
        return declared().stream()
                .filter(check -> check.valid() && !ChangingColumns.widens(job.scope()) && !hasTwin(check, to, true))
                .map(check -> {
                    Relation table = tableOf(check);
                    return new Scan(
                            "Look for rows that would break " + describe(check),
                            job.idOf(table),
                            table,
                            check.noInherit() ? Statements.rowsOf(table) : table.sql() + " t",
                            "t." + job.twinsOn(table).get(0).live(),
                            brokenBy(check, to),
                            ConversionChecks.violation(table, check),
                            Statements.hasConstraint(table, helperName(check, to), "convalidated"));
                })
                .toList();
    }

    /** A row that breaks the check with the new key too, as time passes, is no reason to stop a rollback. */
    private String brokenBy(Check check, Side to) {
        String broken = "NOT (" + replay(check, to).shadowSpelling() + ")";
        if (to == Side.NEW) {
            return broken;
        }
        String live = job.live() == Side.NEW
                ? check.expression()
                : replay(check, Side.NEW).spelling();
        return broken + " AND (" + live + ") IS NOT FALSE";
    }

    @Override
    public List<Step> prove(Side to) {
        List<Step> steps = new ArrayList<>();
        for (Check check : declared().stream().filter(one -> needsTwin(one, to)).toList()) {
            Relation table = tableOf(check);
            String name = helperName(check, to);
            if (!hasTwin(check, to, false)) {
                steps.add(Ddl.transaction(
                                "Repeat " + describe(check) + " on the " + to.word() + " columns",
                                job.idOf(table),
                                Lock.exclusive(job.catalog().family(table)),
                                List.of(
                                        job.definitionPath(),
                                        add(check, name, replay(check, to).shadowSpelling())))
                        .unless(Statements.hasConstraint(table, name, "")));
            }
            if (check.valid() && !hasTwin(check, to, true)) {
                steps.add(Statements.validate(
                        "Check the " + to.word() + " columns against " + describe(check),
                        job.idOf(table),
                        table,
                        name));
            }
        }
        return steps;
    }

    /** Drops guards and twins that no longer match the schema. */
    public List<Step> dropStale(Side to) {
        return to == job.live()
                ? List.of()
                : dropHelpers(helper -> !helper.name().equals(guards.name(tableOf(helper)))
                        && declared().stream().noneMatch(check -> needsTwin(check, to) && isTwin(helper, check, to)));
    }

    public List<Step> dropRejecting() {
        return dropHelpers(check ->
                !check.name().equals(guards.name(tableOf(check))) && (!check.valid() || job.live() == Side.NEW));
    }

    private List<Step> dropHelpers(Predicate<Check> which) {
        List<Step> steps = new ArrayList<>();
        for (Relation table : job.tables()) {
            List<String> statements = dropHelpersOn(table, which);
            if (!statements.isEmpty()) {
                steps.add(Ddl.transaction(
                        "Drop helper constraints from " + table.sql(),
                        job.idOf(table),
                        Lock.exclusive(job.catalog().family(table)),
                        statements));
            }
        }
        return steps;
    }

    public List<String> dropHelpersOn(Relation table, Predicate<Check> which) {
        return job.catalog().checksOn(table).stream()
                .filter(check -> DurableId.isHelper(check.name()) && !check.inherited() && which.test(check))
                .map(check -> Statements.dropConstraint(table, check.name()))
                .toList();
    }

    @Override
    public void swap(Swap swap) {
        for (Relation table : job.tables()) {
            for (Check check : carriedOn(table)) {
                // A child's copy outlives its parent's where the child declared it too.
                swap.add(Phase.DROP_CONSTRAINTS, Statements.dropConstraint(table, check.name()));
                if (!check.inherited() && !needsTwin(check, swap.to())) {
                    swap.add(
                            Phase.ADD_CONSTRAINTS,
                            add(check, check.name(), replay(check, swap.to()).spelling()));
                    if (check.valid()) {
                        swap.validateAfterwards(Statements.validate(
                                "Validate " + describe(check), job.idOf(table), table, check.name()));
                    }
                } else if (!check.inherited()) {
                    swap.add(
                            Phase.ADD_CONSTRAINTS,
                            alter(table) + "RENAME CONSTRAINT " + Sql.name(helperName(check, swap.to())) + " TO "
                                    + Sql.name(check.name()));
                }
                swap.add(
                        Phase.ADD_CONSTRAINTS,
                        Statements.comment(Statements.constraint(check.name(), table), check.comment()));
                swap.remember(
                        object(check),
                        check.expression(),
                        replay(check, swap.to()).spelling());
            }
        }
    }

    /** Those that are not a parent's, since DDL on a parent reaches its children. */
    private List<Check> declared() {
        return job.tables().stream()
                .flatMap(table -> carriedOn(table).stream())
                .filter(check -> !check.inherited())
                .toList();
    }

    private String add(Check like, String name, String condition) {
        return alter(tableOf(like)) + "ADD CONSTRAINT " + Sql.name(name) + " CHECK (" + condition + ")"
                + (like.noInherit() ? " NO INHERIT" : "") + (like.enforced() ? " NOT VALID" : " NOT ENFORCED");
    }

    private boolean needsTwin(Check check, Side to) {
        return to == Side.NEW
                && (!ChangingColumns.widens(job.scope()) || job.catalog().hasParentOrChild(tableOf(check)));
    }

    private boolean hasTwin(Check check, Side to, boolean validated) {
        return to != job.live()
                && job.catalog().checksOn(tableOf(check)).stream()
                        .anyMatch(helper -> isTwin(helper, check, to) && (helper.valid() || !validated));
    }

    private boolean isTwin(Check helper, Check check, Side to) {
        return helper.table() == check.table() && helper.name().equals(helperName(check, to));
    }

    /** Another definition gives another name. */
    private String helperName(Check check, Side to) {
        String definition = replay(check, to).shadowSpelling() + check.noInherit() + check.enforced();
        return job.idOf(tableOf(check)).helper(check.name() + " " + definition, to);
    }

    private TableTrial.Probe probe(Check check, Side to) {
        return new TableTrial.Probe(TableTrial.Kind.CHECK, job.textFor(to, object(check), check.expression()));
    }

    private String object(Check check) {
        return "check on " + job.idOf(tableOf(check));
    }

    private String describe(Check check) {
        return "constraint " + check.name() + " on " + tableOf(check).sql();
    }

    private Relation tableOf(Check check) {
        return job.catalog().relation(check.table());
    }
}
