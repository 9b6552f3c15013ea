package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.db.ShellWord;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.file.Target;
import io.keyswap.runbook.shell.Shell;
import io.keyswap.runbook.shell.StopSignal;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The commands of a runbook, over all of its keys and targets or over some. None throws for one target's failure. */
public final class RunbookRunner {
    /**
     * What the command line adds to the file.
     *
     * @param url replaces the file's
     * @param table picks one key, or null for all
     * @param only picks targets by name, or is empty for all
     * @param listeners makes the listener of a target, from its name
     */
    public record Request(
            @Nullable String url,
            Map<String, String> environment,
            @Nullable String table,
            List<String> only,
            Settings settings,
            Function<String, Listener> listeners) {}

    /**
     * @param status null before the key's migration starts
     * @param remark what only the runbook knows, such as the gate that was reached
     * @param gate where a process is waiting now
     */
    public record KeyStatus(
            @Nullable Status status,
            @Nullable String remark,
            @Nullable WaitingGate gate) {}

    private final Runbook runbook;
    private final Request request;
    private final InstantSource clock;
    private final StopSignal stop = new StopSignal();
    private final List<Runbook.Key> keys;
    private final List<TargetConnection> connections;

    public RunbookRunner(Runbook runbook, Request request, InstantSource clock) {
        this.runbook = runbook;
        this.request = request;
        this.clock = clock;
        this.keys = pickKeys();
        this.connections = pickTargets().stream()
                .map(target -> new TargetConnection(target, request.settings(), request.listeners(), stop))
                .toList();
    }

    /** The number of migrations that the request picks. */
    public int size() {
        return keys.size() * connections.size();
    }

    public List<String> tables() {
        return keys.stream().map(Runbook.Key::table).toList();
    }

    /** The key as the file lists it. */
    public Spec spec(KeyResult<?> row) {
        return connections.stream()
                .map(TargetConnection::target)
                .filter(target -> target.name().equals(row.target()))
                .flatMap(target -> keys.stream().filter(key -> key.table().equals(target.listedName(row.table()))))
                .findFirst()
                .orElseThrow()
                .spec();
    }

    /** Ends every wait, statement and hook. Any thread may call this. */
    public void cancel() {
        stop.request();
    }

    public List<KeyResult<Outcome>> run(Phase until) {
        return advance(keys, Phase.PREPARE, until);
    }

    public List<KeyResult<Outcome>> cutover() {
        return advance(keys, Phase.CUTOVER, Phase.CUTOVER);
    }

    /** @param amend applies the command's flags to a key */
    public List<KeyResult<Outcome>> finish(Function<Runbook.Key, Runbook.Key> amend) {
        return advance(keys.stream().map(amend).toList(), Phase.FINALIZE, Phase.FINALIZE);
    }

    public List<KeyResult<Plan>> plan() {
        new CommandChecks(runbook, request.environment(), stop, Phase.PREPARE).require();
        return scheduler(keys, (connection, key) -> () -> {
                    Optional.ofNullable(runbook.health())
                            .ifPresent(health -> HealthWatch.proofread(health, connection));
                    return Optional.of(connection.<Plan>call(keyswap -> keyswap.plan(key.spec())));
                })
                .everywhere(connections);
    }

    /** Swaps every key back first, and only then does the slow work that follows each swap. */
    public List<KeyResult<Outcome>> rollback() {
        List<KeyResult<Outcome>> swaps = undo(
                (undo, key) -> undo.rollBack(commands(undo.connection(), key).of("approve")));
        List<KeyResult<Outcome>> rest = undo((undo, key) -> undo.afterRollback());
        return IntStream.range(0, swaps.size())
                .mapToObj(row -> merged(swaps.get(row), rest.get(row)))
                .toList();
    }

    public List<KeyResult<Outcome>> abort(boolean newSchemaUnused) {
        return undo((undo, key) -> undo.abort(newSchemaUnused || key.newSchemaUnused()));
    }

    /** Without a stage, approves only the migrations that stand at a gate now. */
    public List<KeyResult<Outcome>> approve(@Nullable Phase stage) {
        return eachUnderWay((keyswap, table) -> stage == null
                        && keyswap.status(table)
                                .flatMap(status -> Approvals.reached(status, RunbookHistory.read(keyswap, table)))
                                .isEmpty()
                ? new Outcome(table + " is at no gate, so nothing was approved.", false, null, null)
                : Approvals.approve(keyswap, table, stage));
    }

    public List<KeyResult<KeyStatus>> status() {
        return scheduler(keys, (connection, key) -> () -> Optional.of(status(connection, key)))
                .everywhere(connections);
    }

    /** Passes over keys that have not started or have ended, as most have at any moment. */
    public List<KeyResult<Outcome>> eachUnderWay(BiFunction<Keyswap, String, Outcome> action) {
        return each((keyswap, key) -> {
            Optional<Status> status = keyswap.status(key.table());
            return status.filter(found -> !found.state().isEnded()).isPresent()
                    ? action.apply(keyswap, key.table())
                    : new Outcome(key.table() + " has no migration under way.", false, status.orElse(null), null);
        });
    }

    /** Does something that has no gate and no hook. */
    public <T> List<KeyResult<T>> each(BiFunction<Keyswap, Runbook.Key, T> action) {
        return this.<T>scheduler(
                        keys,
                        (connection, key) -> () -> Optional.of(connection.call(keyswap -> action.apply(keyswap, key))))
                .everywhere(connections);
    }

    private List<KeyResult<Outcome>> advance(List<Runbook.Key> picked, Phase first, Phase last) {
        try (RunnerLock lock = new RunnerLock()) {
            RunScope scope = new RunScope(
                    runbook, first, last, new CommandChecks(runbook, request.environment(), stop, first), lock, clock);
            return scheduler(
                            picked,
                            (connection, key) -> new StagedRun(
                                    scope, connection, key, hooks(connection, key), commands(connection, key)))
                    .canaryFirst(connections);
        }
    }

    /** The way back: the last key first, and behind no canary. */
    private List<KeyResult<Outcome>> undo(BiFunction<Undo, Runbook.Key, Outcome> action) {
        List<Runbook.Key> reversed = new ArrayList<>(keys);
        Collections.reverse(reversed);
        return scheduler(
                        reversed,
                        (connection, key) -> () -> Optional.of(
                                action.apply(new Undo(connection, key.table(), hooks(connection, key)), key)))
                .everywhere(connections);
    }

    private static KeyResult<Outcome> merged(KeyResult<Outcome> swap, KeyResult<Outcome> rest) {
        Outcome first = swap.result();
        Outcome second = rest.result();
        if (first == null || rest.skipped() != null || (second != null && second.status() == null)) {
            return swap;
        }
        return second == null
                ? rest
                : new KeyResult<>(
                        swap.target(),
                        swap.table(),
                        swap.commands(),
                        new Outcome(
                                first.message(),
                                first.changed() || second.changed(),
                                second.status(),
                                first.lockHeldMillis()),
                        null,
                        null);
    }

    private <T> TaskScheduler<T> scheduler(
            List<Runbook.Key> picked, BiFunction<TargetConnection, Runbook.Key, Task<T>> tasks) {
        return new TaskScheduler<>(picked, tasks, this::commands, runbook.concurrency());
    }

    private KeyStatus status(TargetConnection connection, Runbook.Key key) {
        return connection.call(keyswap -> keyswap.status(key.table())
                .map(status -> {
                    Optional<WaitingGate> gate =
                            WaitingGate.finder(keyswap, connection.pool()).apply(status);
                    Optional<String> remark =
                            remark(status, RunbookHistory.read(keyswap, key.table()), gate, commands(connection, key));
                    return new KeyStatus(status, remark.orElse(null), gate.orElse(null));
                })
                .orElse(new KeyStatus(null, null, null)));
    }

    private Optional<String> remark(
            Status status, RunbookHistory history, Optional<WaitingGate> waiting, SuggestedCommands commands) {
        Optional<Event> verdict = history.verdict();
        Optional<String> failure = verdict.filter(event -> event.action().equals(RunbookHistory.UNHEALTHY))
                .map(Event::detail);
        if (status.state() == State.SWAPPED && runbook.health() != null && (verdict.isEmpty() || failure.isPresent())) {
            return Optional.of(
                    failure.map(reason -> reason + " A rollback is due.").orElse("The health checks have not ended."));
        }
        return Approvals.reached(status, history)
                .filter(phase -> !status.running())
                .map(phase -> {
                    Runbook.Gate gate = runbook.gates().get(phase);
                    boolean rolledBack =
                            phase == Phase.CUTOVER && history.rollback().isPresent();
                    boolean unapproved = (rolledBack || (gate != null && gate.approve())) && !history.isApproved(phase);
                    return (rolledBack ? failure.map(reason -> reason + " ").orElse("") + "Rolled back. " : "")
                            + (unapproved
                                    ? "Its " + phase + " needs approval by " + commands.of("approve")
                                    : "At the " + phase + " gate, "
                                            + waiting.map(live -> "and waits for " + live.waitingFor() + ".")
                                                    .orElse("where no process is waiting now."));
                });
    }

    private HookRunner hooks(TargetConnection connection, Runbook.Key key) {
        return new HookRunner(runbook, connection, key.table(), request.environment());
    }

    private SuggestedCommands commands(TargetConnection connection, Runbook.Key key) {
        String target = connection.target().name();
        String listed = connection.target().listedName(key.table());
        String words = "-f " + Shell.word(runbook.file().toString())
                + (runbook.keys().size() > 1 ? " " + Shell.word(listed) : "")
                + (target.isEmpty() ? "" : " " + ShellWord.flag("--only", target));
        return new SuggestedCommands(
                words,
                SuggestedCommands.urlFlag(request.url()),
                runbook.databases().isEmpty()
                        ? SuggestedCommands.urlFlag(request.url() == null ? runbook.url() : request.url())
                        : SuggestedCommands.UNKNOWN_URL);
    }

    private List<Runbook.Key> pickKeys() {
        String table = request.table();
        List<Runbook.Key> picked = runbook.keys().stream()
                .filter(key -> table == null || key.table().equals(table))
                .toList();
        if (picked.isEmpty() && table != null) {
            List<Runbook.Key> holding =
                    runbook.keys().stream().filter(key -> key.widens(table)).toList();
            picked = holding.size() == 1 ? holding : picked;
        }
        if (picked.isEmpty()) {
            throw KeyswapException.usage(runbook.file() + " has no key for " + table + ". Its tables are "
                    + String.join(
                            ", ",
                            runbook.keys().stream().map(Runbook.Key::table).toList()) + ".");
        }
        return picked;
    }

    /** The canary comes first. */
    private List<Target> pickTargets() {
        if (request.url() != null && runbook.databases().stream().anyMatch(Target::isUrl)) {
            throw KeyswapException.usage(runbook.file() + " names its servers by URL, and --url cannot redirect those."
                    + " Leave --url out, or list the databases by name.");
        }
        List<Target> targets =
                Target.of(runbook, request.url() == null ? runbook.url() : request.url(), request.environment());
        List<String> names = targets.stream().map(Target::name).toList();
        List<String> only = request.only().stream().map(Target::nameOf).toList();
        for (String name : only) {
            if (!names.contains(name)) {
                throw Target.unknown(name, names);
            }
        }
        return targets.stream()
                .filter(target -> only.isEmpty() || only.contains(target.name()))
                .sorted(Comparator.comparing(target -> !target.name().equals(runbook.canary())))
                .toList();
    }
}
