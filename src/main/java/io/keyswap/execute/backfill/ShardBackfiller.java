package io.keyswap.execute.backfill;

import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.Setback;
import io.keyswap.command.Workers;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Positions;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Backfill;
import io.keyswap.step.ShardBackfill;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs one backfill on every copy of every shard. Each has one worker at a time, and a saved position of its own. */
public final class ShardBackfiller {
    /** @param whichFile SQL for what the position's file has to be */
    private record Task(
            Placement placement, String whichFile, Positions.Position start, Windows windows, Forecast forecast) {}

    private final Command command;
    private final Monitor monitor;
    private final Pace pace;
    private final Positions positions;
    private final ShardBackfill step;
    private final List<Task> tasks = new CopyOnWriteArrayList<>();
    private final List<Task> waiting = new ArrayList<>();
    private final Map<Task, Long> saved = new HashMap<>();
    private final Map<Integer, Integer> busy = new HashMap<>();

    public ShardBackfiller(Command command, Monitor monitor, Pace pace, long migration, ShardBackfill step) {
        this.command = command;
        this.monitor = monitor;
        this.pace = pace;
        this.step = step;
        positions = new Positions(command.ledger(), migration);
    }

    /** A shard that has moved is on other pages, so the step ends as stale, and starts that shard again. */
    public void run() {
        Session session = command.session();
        List<Placement> placements = Placement.of(session, step.backfill().relation());
        try {
            fill(placements);
        } catch (SqlFailure failure) {
            if (failure.isConnectionLost()
                    || placements.equals(Placement.of(session, step.backfill().relation()))) {
                throw failure;
            }
        }
        if (!placements.equals(Placement.of(session, step.backfill().relation()))) {
            throw new Setback(Setback.Kind.STALE, List.of());
        }
        if (!step.backfill().repair()) {
            positions.save(step.backfill().id(), new Positions.Position("", 0, 0));
        }
    }

    private void fill(List<Placement> placements) {
        Map<String, Positions.Position> known = step.backfill().repair() ? Map.of() : positions.all();
        for (Placement placement : placements) {
            command.stop().check();
            tasks.add(task(placement, Optional.ofNullable(known.get(id(placement)))));
        }
        tasks.stream().filter(task -> !task.start().isDone()).forEach(waiting::add);
        int workers = Math.min(command.settings().workers(), waiting.size());
        monitor.measureBy(this::measure);
        try {
            new Workers(command, workers).run(this::work, this::save, pace::halt);
        } finally {
            save();
        }
        if (tasks.stream()
                .anyMatch(
                        task -> task.windows().firstOpenPage() < task.windows().end())) {
            throw KeyswapException.failed("A backfill worker ended early. Run the same command again.");
        }
    }

    private Task task(Placement placement, Optional<Positions.Position> known) {
        String shard = Sql.regclass(placement.name());
        String whichFile = shard + "::oid || ' ' || pg_relation_filenode(" + shard + ")";
        String[] found = placement
                .ask(
                        command.session(),
                        "SELECT " + whichFile + " || '/' || pg_relation_size(" + shard
                                + ") / current_setting('block_size')::int")
                .split("/", -1);
        Positions.Position start = known.filter(position -> position.file().equals(found[0]))
                .orElse(new Positions.Position(found[0], 0, Long.parseLong(found[1])));
        return new Task(
                placement,
                whichFile,
                start,
                new Windows(start.nextPage(), start.endPage()),
                new Forecast(start.nextPage(), start.endPage(), 1));
    }

    private void work(Session session) {
        for (Optional<Task> next = take(); next.isPresent() && pace.await(session); next = take()) {
            Task task = next.get();
            Backfill onShard = step.on(task.placement().name());
            String sameFile =
                    task.whichFile() + " = " + Sql.literal(task.start().file());
            Heap heap = new ShardHeap(
                    session,
                    task.placement(),
                    step.function(),
                    Setback.unless(sameFile + " AND " + onShard.triggersSeen()));
            new BackfillWorker(command, session, onShard, task.windows(), pace, task.forecast(), heap).run();
            release(task);
        }
    }

    /** A shard of the node that has the least to do. */
    private synchronized Optional<Task> take() {
        Optional<Task> next = waiting.stream()
                .min(Comparator.comparing(
                        task -> busy.getOrDefault(task.placement().node(), 0)));
        next.ifPresent(task -> {
            waiting.remove(task);
            busy.merge(task.placement().node(), 1, Integer::sum);
        });
        return next;
    }

    private synchronized void release(Task task) {
        busy.merge(task.placement().node(), -1, Integer::sum);
    }

    private void save() {
        for (Task task : step.backfill().repair() ? List.<Task>of() : tasks) {
            Long page = task.windows().firstOpenPage();
            if (!page.equals(saved.put(task, page))) {
                positions.save(
                        id(task.placement()),
                        new Positions.Position(
                                task.start().file(), page, task.start().endPage()));
            }
        }
    }

    private Monitor.Measure measure() {
        double pages = 0;
        double done = 0;
        long rows = 0;
        for (Task task : tasks) {
            Monitor.Measure own = task.forecast().measure();
            pages += task.start().endPage();
            done += own.fraction() * task.start().endPage();
            rows += own.rows();
        }
        return new Monitor.Measure(done / Math.max(1, pages), rows);
    }

    private String id(Placement placement) {
        return step.backfill().id() + " shard " + placement.shard() + " node " + placement.node();
    }
}
