package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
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
public final class Runner {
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
    public record Standing(
            @Nullable Status status, @Nullable String remark) {}

    private final Runbook runbook;
    private final Request request;
    private final InstantSource clock;
    private final Stop stop = new Stop();
    private final List<Runbook.Key> keys;
    private final List<Site> sites;

    public Runner(Runbook runbook, Request request, InstantSource clock) {
        this.runbook = runbook;
        this.request = request;
        this.clock = clock;
        this.keys = pickKeys();
        this.sites = pickTargets().stream()
                .map(target -> new Site(target, request.settings(), request.listeners(), stop))
                .toList();
    }

    /** The number of migrations that the request picks. */
    public int size() {
        return keys.size() * sites.size();
    }

    public List<String> tables() {
        return keys.stream().map(Runbook.Key::table).toList();
    }

    /** Ends every wait, statement and hook. Any thread may call this. */
    public void cancel() {
        stop.request();
    }

    public List<Row<Outcome>> run(Phase until) {
        return travel(keys, new Journey.Span(Phase.PREPARE, until));
    }

    public List<Row<Outcome>> cutover() {
        return travel(keys, new Journey.Span(Phase.CUTOVER, Phase.CUTOVER));
    }

    /** @param amend applies the command's flags to a key */
    public List<Row<Outcome>> finish(Function<Runbook.Key, Runbook.Key> amend) {
        return travel(keys.stream().map(amend).toList(), new Journey.Span(Phase.FINALIZE, Phase.FINALIZE));
    }

    public List<Row<Outcome>> rollback() {
        return retreat(
                "rollback",
                State::isNewKeyLive,
                state -> state == State.SWAPPED,
                (keyswap, key) -> keyswap.rollback(key.table()));
    }

    public List<Row<Outcome>> abort(boolean newSchemaUnused) {
        return retreat(
                "abort",
                state -> state != State.ABORTED,
                state -> !state.isNewKeyLive(),
                (keyswap, key) -> keyswap.abort(key.table(), newSchemaUnused || key.newSchemaUnused()));
    }

    /** Without a stage, approves only the migrations that stand at a gate now. */
    public List<Row<Outcome>> approve(@Nullable Phase stage) {
        return eachUnderWay((keyswap, table) -> stage == null
                        && keyswap.status(table)
                                .flatMap(status -> Approvals.reached(status, Journal.read(keyswap, table)))
                                .isEmpty()
                ? new Outcome(table + " is at no gate, so nothing was approved.", false, null, null)
                : Approvals.approve(keyswap, table, stage));
    }

    public List<Row<Standing>> status() {
        return each((keyswap, key) -> keyswap.status(key.table())
                .map(status -> new Standing(
                        status,
                        remark(status, Journal.read(keyswap, key.table())).orElse(null)))
                .orElse(new Standing(null, null)));
    }

    /** Passes over keys that have not started or have ended, as most have at any moment. */
    public List<Row<Outcome>> eachUnderWay(BiFunction<Keyswap, String, Outcome> action) {
        return each((keyswap, key) -> {
            Optional<Status> status = keyswap.status(key.table());
            return status.filter(found -> !found.state().isEnded()).isPresent()
                    ? action.apply(keyswap, key.table())
                    : new Outcome(key.table() + " has no migration under way.", false, status.orElse(null), null);
        });
    }

    /** Does something that has no gate and no hook. */
    public <T> List<Row<T>> each(BiFunction<Keyswap, Runbook.Key, T> action) {
        return new Fleet<T>(
                        keys,
                        (site, key) -> () -> Optional.of(site.call(keyswap -> action.apply(keyswap, key))),
                        runbook.concurrency())
                .everywhere(sites);
    }

    private List<Row<Outcome>> travel(List<Runbook.Key> travelling, Journey.Span span) {
        return new Fleet<Outcome>(
                        travelling,
                        (site, key) -> new Journey(
                                runbook, site, key, span, scripts(site, key), approveCommand(site, key), clock),
                        runbook.concurrency())
                .canaryFirst(sites);
    }

    /**
     * The way back: the last key first, and behind no gate or canary.
     *
     * @param applies the states in which the API is called, to do the work or to say why it cannot
     * @param possible those of them in which the hooks run
     */
    private List<Row<Outcome>> retreat(
            String command,
            Predicate<State> applies,
            Predicate<State> possible,
            BiFunction<Keyswap, Runbook.Key, Outcome> action) {
        List<Runbook.Key> reversed = new ArrayList<>(keys);
        Collections.reverse(reversed);
        BiFunction<Site, Runbook.Key, Task<Outcome>> tasks = (site, key) -> () -> {
            Optional<Status> status = site.call(keyswap -> keyswap.status(key.table()));
            if (status.map(Status::state).filter(applies).isEmpty()) {
                return Optional.of(
                        new Outcome(key.table() + " needs no " + command + ".", false, status.orElse(null), null));
            }
            Scripts scripts = scripts(site, key);
            try {
                if (possible.test(status.get().state())) {
                    scripts.hook("before-" + command);
                }
                Outcome outcome = site.call(keyswap -> action.apply(keyswap, key));
                scripts.hook("after-" + command);
                return Optional.of(outcome);
            } catch (KeyswapException failure) {
                scripts.onFailure(failure);
                throw failure;
            }
        };
        return new Fleet<>(reversed, tasks, runbook.concurrency()).everywhere(sites);
    }

    private Optional<String> remark(Status status, Journal journal) {
        Optional<Event> verdict = journal.verdict();
        Optional<String> failure = verdict.filter(event -> event.action().equals(Journal.UNHEALTHY))
                .map(Event::detail);
        if (status.state() == State.SWAPPED && runbook.health() != null && (verdict.isEmpty() || failure.isPresent())) {
            return Optional.of(
                    failure.map(reason -> reason + " A rollback is due.").orElse("The health checks have not ended."));
        }
        return Approvals.reached(status, journal)
                .filter(phase -> !status.running())
                .map(phase -> {
                    Runbook.Gate gate = runbook.gates().get(phase);
                    boolean rolledBack =
                            phase == Phase.CUTOVER && journal.rollback().isPresent();
                    boolean unapproved = (rolledBack || (gate != null && gate.approve())) && !journal.isApproved(phase);
                    return (rolledBack ? failure.map(reason -> reason + " ").orElse("") + "Rolled back. " : "")
                            + (unapproved ? "Its " + phase + " needs keyswap approve." : "At the " + phase + " gate.");
                });
    }

    private Scripts scripts(Site site, Runbook.Key key) {
        return new Scripts(runbook, site, key.table(), request.environment());
    }

    private String approveCommand(Site site, Runbook.Key key) {
        String target = site.target().name();
        String listed = runbook.keys().stream()
                .filter(candidate -> site.target().place(candidate).table().equals(key.table()))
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
