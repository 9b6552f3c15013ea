package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.file.Target;
import io.keyswap.runbook.shell.Shell;
import io.keyswap.runbook.shell.StopSignal;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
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
     */
    public record KeyStatus(
            @Nullable Status status, @Nullable String remark) {}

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

    /** Ends every wait, statement and hook. Any thread may call this. */
    public void cancel() {
        stop.request();
    }

    public List<KeyResult<Outcome>> run(Phase until) {
        return advance(keys, new StagedRun.Span(Phase.PREPARE, until));
    }

    public List<KeyResult<Outcome>> cutover() {
        return advance(keys, new StagedRun.Span(Phase.CUTOVER, Phase.CUTOVER));
    }

    /** @param amend applies the command's flags to a key */
    public List<KeyResult<Outcome>> finish(Function<Runbook.Key, Runbook.Key> amend) {
        return advance(keys.stream().map(amend).toList(), new StagedRun.Span(Phase.FINALIZE, Phase.FINALIZE));
    }

    public List<KeyResult<Outcome>> rollback() {
        return undo(
                "rollback",
                State::isNewKeyLive,
                state -> state == State.SWAPPED,
                (keyswap, key) -> keyswap.rollback(key.table()));
    }

    public List<KeyResult<Outcome>> abort(boolean newSchemaUnused) {
        return undo(
                "abort",
                state -> state != State.ABORTED,
                state -> !state.isNewKeyLive(),
                (keyswap, key) -> keyswap.abort(key.table(), newSchemaUnused || key.newSchemaUnused()));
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
        return each((keyswap, key) -> keyswap.status(key.table())
                .map(status -> new KeyStatus(
                        status,
                        remark(status, RunbookHistory.read(keyswap, key.table()))
                                .orElse(null)))
                .orElse(new KeyStatus(null, null)));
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
        return new TaskScheduler<T>(
                        keys,
                        (connection, key) -> () -> Optional.of(connection.call(keyswap -> action.apply(keyswap, key))),
                        runbook.concurrency())
                .everywhere(connections);
    }

    private List<KeyResult<Outcome>> advance(List<Runbook.Key> picked, StagedRun.Span span) {
        return new TaskScheduler<Outcome>(
                        picked,
                        (connection, key) -> new StagedRun(
                                runbook,
                                connection,
                                key,
                                span,
                                hooks(connection, key),
                                approveCommand(connection, key),
                                clock),
                        runbook.concurrency())
                .canaryFirst(connections);
    }

    /**
     * The way back: the last key first, and behind no gate or canary.
     *
     * @param applies the states in which the API is called, to do the work or to say why it cannot
     * @param possible those of them in which the hooks run
     */
    private List<KeyResult<Outcome>> undo(
            String command,
            Predicate<State> applies,
            Predicate<State> possible,
            BiFunction<Keyswap, Runbook.Key, Outcome> action) {
        List<Runbook.Key> reversed = new ArrayList<>(keys);
        Collections.reverse(reversed);
        BiFunction<TargetConnection, Runbook.Key, Task<Outcome>> tasks = (connection, key) -> () -> {
            Optional<Status> status = connection.call(keyswap -> keyswap.status(key.table()));
            if (status.map(Status::state).filter(applies).isEmpty()) {
                return Optional.of(
                        new Outcome(key.table() + " needs no " + command + ".", false, status.orElse(null), null));
            }
            HookRunner hooks = hooks(connection, key);
            try {
                if (possible.test(status.get().state())) {
                    hooks.hook("before-" + command);
                }
                Outcome outcome = connection.call(keyswap -> action.apply(keyswap, key));
                hooks.hook("after-" + command);
                return Optional.of(outcome);
            } catch (KeyswapException failure) {
                hooks.onFailure(failure);
                throw failure;
            }
        };
        return new TaskScheduler<>(reversed, tasks, runbook.concurrency()).everywhere(connections);
    }

    private Optional<String> remark(Status status, RunbookHistory history) {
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
                            + (unapproved ? "Its " + phase + " needs keyswap approve." : "At the " + phase + " gate.");
                });
    }

    private HookRunner hooks(TargetConnection connection, Runbook.Key key) {
        return new HookRunner(runbook, connection, key.table(), request.environment());
    }

    private String approveCommand(TargetConnection connection, Runbook.Key key) {
        String target = connection.target().name();
        String listed = runbook.keys().stream()
                .filter(candidate ->
                        connection.target().place(candidate).table().equals(key.table()))
                .findFirst()
                .orElse(key)
                .table();
        return "keyswap approve -f " + Shell.word(runbook.file().toString())
                + (runbook.keys().size() > 1 ? " " + Shell.word(listed) : "")
                + (target.isEmpty() ? "" : " --only " + Shell.word(target));
    }

    private List<Runbook.Key> pickKeys() {
        String table = request.table();
        List<Runbook.Key> picked = runbook.keys().stream()
                .filter(key -> table == null || key.table().equals(table))
                .toList();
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
