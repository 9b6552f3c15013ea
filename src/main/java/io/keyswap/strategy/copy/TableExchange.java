package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Ledger;
import io.keyswap.scope.Job;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.copy.sync.CopyGuard;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.TableCopy;
import io.keyswap.strategy.copy.sync.WriteTrigger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Moves each table aside and its copy into its place. From then on the table is the copy, and is kept in step. */
record TableExchange(HiddenNames names) implements Carrier {
    @Override
    public void swap(Swap swap) {
        Job job = names.job();
        Side to = swap.to();
        swap.lock(job.tables());
        // The writers take a copy after its table. Holding it while waiting for the table would send them to the log.
        swap.lockFirst(job.tables().stream()
                .map(table -> new Lock(names.table(table, to), Lock.Target.TABLE, Lock.Mode.SHARE_UPDATE_EXCLUSIVE))
                .toList());
        if (job.tables().isEmpty()) {
            return;
        }
        swap.add(Swap.Phase.SET_UP, Statements.require(areInStep(), "a copy is not in step with its table"));
        job.leaves().forEach(leaf -> swap.add(Swap.Phase.DROP_ATTACHMENTS, WriteTrigger.drop(job, leaf)));
        CopyGuard retired = new CopyGuard(job, swap.from());
        for (Relation table : job.tables()) {
            swap.add(Swap.Phase.RETIRE_COLUMNS, retire(table));
            swap.add(Swap.Phase.RETIRE_COLUMNS, new CopyGuard(job, to).drop(table));
            swap.add(Swap.Phase.EXCHANGE_NAMES, names.hide(table, swap.from()));
        }
        for (Relation table : job.tables()) {
            TableSettings settings = new TableSettings(names, table, to);
            swap.add(Swap.Phase.EXCHANGE_NAMES, names.reveal(table, to));
            swap.add(Swap.Phase.DRESS_COLUMNS, settings.owner());
            swap.add(Swap.Phase.ADD_CONSTRAINTS, settings.others());
            swap.add(Swap.Phase.CREATE_ATTACHMENTS, retired.create(table));
        }
        List<TableCopy> back = TableCopy.of(job, swap.from());
        back.forEach(copy -> swap.add(
                Swap.Phase.CREATE_ATTACHMENTS,
                new WriteTrigger(copy, index -> names.index(index, swap.from())).createInSwap()));
        swap.add(Swap.Phase.LAST_CHECKS, follow(back, to));
        // Until then, a statement that waited for the swap gets as far as the guard, whose error its client retries.
        swap.finishAfterwards(CopySet.onCopies(
                "Take the grants from the tables that are no longer live", List.of(retired.strip(job.tables()))));
    }

    /** All that makes a copy trusted, checked once more under the lock. */
    private String areInStep() {
        CopyHelpers helpers = CopyHelpers.of(names.job().scope());
        return """
                SELECT count(*) = %d AND bool_and(phase = '%s' AND %s AND guard = %s AND (copy = '' OR verified AND history = %s AND %s = 0))
                FROM %s c""".formatted(
                        names.job().tables().size(),
                        CopyHelpers.Phase.SETTLED,
                        helpers.isCurrent(),
                        helpers.guard("standby"),
                        helpers.history("source"),
                        helpers.backlog("1"),
                        helpers.copies());
    }

    /** Without its policies a table would look empty to a statement that waited for the swap, so that one has to fail. */
    private static List<String> retire(Relation table) {
        List<String> statements = new ArrayList<>();
        if (table.forcesRowSecurity()) {
            statements.add(alter(table) + "NO FORCE ROW LEVEL SECURITY");
        }
        if (table.rowSecurity() && !TableSettings.grantees(table).isEmpty()) {
            statements.add(
                    "REVOKE ALL ON " + table.sql() + " FROM " + String.join(", ", TableSettings.grantees(table)));
        }
        return statements;
    }

    /** The records name tables by their OIDs, and columns by their numbers. */
    private List<String> follow(List<TableCopy> back, Side to) {
        CopyHelpers helpers = CopyHelpers.of(names.job().scope());
        Map<Relation, String> logs = new HashMap<>();
        back.forEach(
                copy -> copy.leaves().forEach(leaf -> logs.put(leaf, copy.log().name())));
        String moved = names.job().tables().stream()
                .map(table -> "(%s, %s, %s, %s)"
                        .formatted(
                                Sql.regclass(names.table(table, to.other())),
                                Sql.regclass(table.sql()),
                                Sql.literal(names.table(table, to.other())),
                                Sql.literal(logs.get(table))))
                .collect(Collectors.joining(", ", "(VALUES ", ") moved (was, now, retired, its_log)"));
        String records =
                "UPDATE %s SET source = now, standby = retired, log = its_log, seal = %s, history = %s, guard = %s FROM %s WHERE source = was"
                        .formatted(
                                helpers.copies(),
                                helpers.seal("now", "retired"),
                                helpers.history("now"),
                                helpers.guard("retired"),
                                moved);
        return Stream.concat(
                        Stream.of(records), Ledger.followSql(helpers.schema().name(), moved, to == Side.NEW).stream())
                .toList();
    }
}
