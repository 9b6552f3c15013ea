package io.keyswap.strategy.copy;

import io.keyswap.db.Session;
import io.keyswap.model.State;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** What a quick look at the copies says of the next swap. */
record CopyOutlook(Session session, Scope scope, State state) {
    /** @param doubted whether it has to be compared again */
    private record Standing(long source, String copy, boolean current, boolean doubted, long backlog) {}

    Outlook read() {
        List<Standing> copies = standings();
        Set<Long> stale = scope.twins().stream()
                .map(Twin::table)
                .filter(table -> state != State.STARTED)
                .collect(Collectors.toCollection(HashSet::new));
        copies.stream().filter(Standing::current).forEach(copy -> stale.remove(copy.source()));
        // Partitions whose rows are routed again share a log.
        long backlog =
                copies.stream()
                        .collect(Collectors.toMap(Standing::copy, Standing::backlog, Math::max))
                        .values()
                        .stream()
                        .reduce(0L, Long::sum);
        long doubted =
                copies.stream().filter(copy -> copy.current() && copy.doubted()).count();

        List<String> sentences = new ArrayList<>();
        if (backlog > 0) {
            sentences.add(String.format(Locale.ROOT, "%,d writes wait in the log.", backlog));
        }
        if (!stale.isEmpty()) {
            sentences.add(stale.size() + " of the tables have no copy that is up to date, and will be copied again.");
        }
        if (doubted > 0) {
            sentences.add(doubted + " of the tables will be compared with their copies again.");
        }
        if (state != State.SWAPPED) {
            return new Outlook(null, String.join(" ", sentences));
        }
        if (!sentences.isEmpty()) {
            sentences.add("Repeat the cutover command to catch up now, or a rollback has to do that first.");
        }
        Set<Long> suspects = new HashSet<>(stale);
        copies.stream().filter(copy -> copy.backlog() > 0).forEach(copy -> suspects.add(copy.source()));
        Outlook rollback = Outlook.ofRollback(session, scope, suspects);
        sentences.add(0, rollback.text());
        return new Outlook(rollback.rollbackPossible(), String.join(" ", sentences));
    }

    private List<Standing> standings() {
        CopyHelpers helpers = CopyHelpers.of(scope);
        String query =
                "SELECT source::oid, copy, coalesce(%s, false) AS current, copy <> '' AND (%s) AS doubted, %s AS backlog FROM %s c";
        if (FormerCopies.exist(session, helpers)) {
            String backlog = "(SELECT count(*) FROM " + FormerCopies.log(helpers) + " l WHERE l.copy = c.copy)";
            return state == State.STARTED
                    ? List.of()
                    : session.rows(
                            Standing.class,
                            query.formatted(
                                    FormerCopies.isCurrent(helpers), "true", backlog, FormerCopies.table(helpers)));
        }
        if (!session.holds(helpers.isInstalled())) {
            return List.of();
        }
        String doubted = "history <> " + helpers.history("source") + " OR guard <> " + helpers.guard("standby");
        return session.rows(
                Standing.class,
                query.formatted(helpers.isCurrent(), doubted, helpers.backlog("NULL"), helpers.copies()));
    }
}
