package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.reference.TableListing;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Plans many migrations, each as a command of its own, with one listing of the database's tables. */
public final class SeveralPlans {
    /** A plan keeps the client and the server busy in turns, so two keep both busy. */
    private static final int AT_ONCE = 2;

    /**
     * A trial that has to make the session's temporary schema loses it again at its rollback, and the server then plans
     * every catalog query anew. This makes the schema, and nothing in it.
     */
    private static final String KEEP_TEMPORARY_SCHEMA = """
SELECT pg_catalog.set_config('search_path', 'pg_temp', true), pg_catalog.current_schema()
WHERE NOT pg_catalog.pg_is_in_recovery() AND pg_catalog.has_database_privilege(pg_catalog.current_database(), 'TEMPORARY')""";

    private SeveralPlans() {}

    /** Throws the error of the first spec that has one, once no plan is being made any more. */
    public static List<Plan> of(List<Spec> specs, Function<Function<Command, Plan>, Plan> commands) {
        TableListing listing = new TableListing();
        AtomicBoolean abandoned = new AtomicBoolean();
        ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE, task -> new Thread(task, "keyswap-plan"));
        List<CompletableFuture<List<Plan>>> plans = specs.stream()
                .map(spec -> CompletableFuture.supplyAsync(
                        () -> abandoned.get()
                                ? List.<Plan>of()
                                : List.of(commands.apply(command -> plan(command, spec, listing))),
                        threads))
                .toList();
        threads.shutdown();
        try {
            return plans.stream().flatMap(plan -> plan.join().stream()).toList();
        } catch (CompletionException failure) {
            abandoned.set(true);
            plans.forEach(plan -> plan.exceptionally(later -> List.of()).join());
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    private static Plan plan(Command command, Spec spec, TableListing listing) {
        command.session().commit(List.of(KEEP_TEMPORARY_SCHEMA));
        return command.session().keepingStatements(() -> Previews.plan(command, spec, listing));
    }
}
