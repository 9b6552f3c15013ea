package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Does a task for every key on every target, a few targets at a time. A target that waits holds no thread and no
 * connection, so all of them can reach a gate.
 */
final class TaskScheduler<T> {
    private final List<Runbook.Key> keys;
    private final BiFunction<TargetConnection, Runbook.Key, Task<T>> tasks;
    private final BiFunction<TargetConnection, Runbook.Key, SuggestedCommands> commands;
    private final int concurrency;

    TaskScheduler(
            List<Runbook.Key> keys,
            BiFunction<TargetConnection, Runbook.Key, Task<T>> tasks,
            BiFunction<TargetConnection, Runbook.Key, SuggestedCommands> commands,
            int concurrency) {
        this.commands = commands;
        this.keys = keys;
        this.tasks = tasks;
        this.concurrency = concurrency;
    }

    static KeyswapException explain(RuntimeException error) {
        if (error instanceof KeyswapException known) {
            return known;
        }
        return KeyswapException.failed(
                (error instanceof SqlFailure ? error.getMessage() : error.toString())
                        + "\nThe command is safe to repeat.",
                error);
    }

    /** For work that can be done in any order: no failure holds anything else back. */
    List<KeyResult<T>> everywhere(List<TargetConnection> connections) {
        return run(connections.stream()
                .map(connection -> new Job(connection, false))
                .toList());
    }

    /** The first target alone, then the rest. On each, a key starts only after the one before it has succeeded. */
    List<KeyResult<T>> canaryFirst(List<TargetConnection> connections) {
        List<Job> jobs = connections.stream()
                .map(connection -> new Job(connection, true))
                .toList();
        List<KeyResult<T>> rows = new ArrayList<>(run(jobs.subList(0, 1)));
        List<Job> rest = jobs.subList(1, jobs.size());
        if (rows.stream().anyMatch(row -> row.result() == null)) {
            rest.forEach(job ->
                    job.skipRest("the canary " + connections.get(0).target().name() + " did not finish"));
        }
        rows.addAll(run(rest));
        return rows;
    }

    private List<KeyResult<T>> run(List<Job> jobs) {
        ExecutorService threads = Executors.newFixedThreadPool(concurrency);
        try {
            jobs.forEach(job -> threads.execute(() -> job.attempt(threads)));
            return jobs.stream().flatMap(job -> job.ended.join().stream()).toList();
        } finally {
            threads.shutdown();
        }
    }

    private final class Job {
        private final TargetConnection connection;
        private final boolean inOrder;
        private final List<KeyResult<T>> rows = new ArrayList<>();
        private final CompletableFuture<List<KeyResult<T>>> ended = new CompletableFuture<>();
        private @Nullable Task<T> task;

        Job(TargetConnection connection, boolean inOrder) {
            this.connection = connection;
            this.inOrder = inOrder;
        }

        void attempt(Executor threads) {
            try {
                try (connection) {
                    boolean waits = false;
                    while (!waits && rows.size() < keys.size()) {
                        waits = !attemptKey();
                    }
                }
                if (task == null) {
                    ended.complete(rows);
                } else {
                    connection.stop().after(task.pause()).thenRunAsync(() -> attempt(threads), threads);
                }
            } catch (RuntimeException | Error unexpected) {
                ended.completeExceptionally(unexpected);
            }
        }

        void skipRest(String reason) {
            while (rows.size() < keys.size()) {
                add(null, null, reason);
            }
        }

        /** @return false while the key waits */
        private boolean attemptKey() {
            if (task == null && connection.stop().isRequested()) {
                skipRest("the command was stopped");
                return true;
            }
            Runbook.Key key = key();
            try {
                task = task == null ? tasks.apply(connection, key) : task;
                Optional<T> result = task.attempt();
                if (result.isEmpty()) {
                    return false;
                }
                add(result.get(), null, null);
            } catch (RuntimeException error) {
                add(null, explain(error), null);
                if (inOrder) {
                    skipRest(key.table() + " did not finish");
                }
            }
            task = null;
            return true;
        }

        private void add(@Nullable T result, @Nullable KeyswapException error, @Nullable String skipped) {
            SuggestedCommands own = commands.apply(connection, key());
            rows.add(new KeyResult<>(
                    connection.target().name(),
                    key().table(),
                    own,
                    result,
                    error == null ? null : own.adapt(error),
                    skipped));
        }

        private Runbook.Key key() {
            return connection.target().place(keys.get(rows.size()));
        }
    }
}
