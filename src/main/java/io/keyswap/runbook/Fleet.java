package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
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
final class Fleet<T> {
    private final List<Runbook.Key> keys;
    private final BiFunction<Site, Runbook.Key, Task<T>> tasks;
    private final int concurrency;

    Fleet(List<Runbook.Key> keys, BiFunction<Site, Runbook.Key, Task<T>> tasks, int concurrency) {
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
    List<Row<T>> everywhere(List<Site> sites) {
        return run(sites.stream().map(site -> new Job(site, false)).toList());
    }

    /** The first site alone, then the rest. On each, a key starts only after the one before it has succeeded. */
    List<Row<T>> canaryFirst(List<Site> sites) {
        List<Job> jobs = sites.stream().map(site -> new Job(site, true)).toList();
        List<Row<T>> rows = new ArrayList<>(run(jobs.subList(0, 1)));
        List<Job> rest = jobs.subList(1, jobs.size());
        if (rows.stream().anyMatch(row -> row.result() == null)) {
            rest.forEach(
                    job -> job.skipRest("the canary " + sites.get(0).target().name() + " did not finish"));
        }
        rows.addAll(run(rest));
        return rows;
    }

    private List<Row<T>> run(List<Job> jobs) {
        ExecutorService threads = Executors.newFixedThreadPool(concurrency);
        try {
            jobs.forEach(job -> threads.execute(() -> job.attempt(threads)));
            return jobs.stream().flatMap(job -> job.ended.join().stream()).toList();
        } finally {
            threads.shutdown();
        }
    }

    private final class Job {
        private final Site site;
        private final boolean inOrder;
        private final List<Row<T>> rows = new ArrayList<>();
        private final CompletableFuture<List<Row<T>>> ended = new CompletableFuture<>();
        private @Nullable Task<T> task;

        Job(Site site, boolean inOrder) {
            this.site = site;
            this.inOrder = inOrder;
        }

        void attempt(Executor threads) {
            try {
                try (site) {
                    boolean waits = false;
                    while (!waits && rows.size() < keys.size()) {
                        waits = !attemptKey();
                    }
                }
                if (task == null) {
                    ended.complete(rows);
                } else {
                    site.stop().after(task.pause()).thenRunAsync(() -> attempt(threads), threads);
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
            if (task == null && site.stop().isRequested()) {
                skipRest("the command was stopped");
                return true;
            }
            Runbook.Key key = key();
            try {
                task = task == null ? tasks.apply(site, key) : task;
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
            rows.add(new Row<>(site.target().name(), key().table(), result, error, skipped));
        }

        private Runbook.Key key() {
            return site.target().place(keys.get(rows.size()));
        }
    }
}
