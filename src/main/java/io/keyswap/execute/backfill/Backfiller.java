package io.keyswap.execute.backfill;

import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.Setback;
import io.keyswap.command.Workers;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Positions;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Backfill;
import java.util.Optional;

/** Runs one backfill on its workers, and saves how far they have come. */
public record Backfiller(Command command, Monitor monitor, long migration, Backfill step, boolean obeysPause) {

    /** Rows that are written after the trigger went in need no backfill, so the end stays where it was first found. */
    public void run() {
        Session session = command.session();
        Positions positions = new Positions(command.ledger(), migration);
        String table = Sql.regclass(step.relation().sql());
        String whichFile = table + "::oid || ' ' || pg_relation_filenode(" + table + ")";
        String[] found = session.value("SELECT " + whichFile + " || '/' || pg_relation_size(" + table
                        + ") / current_setting('block_size')::int")
                .orElseThrow()
                .split("/", -1);
        Positions.Position start = Optional.ofNullable(positions.all().get(step.id()))
                .filter(saved -> !step.repair() && saved.file().equals(found[0]))
                .orElse(new Positions.Position(found[0], 0, Long.parseLong(found[1])));
        Windows windows = new Windows(start.nextPage(), start.endPage());

        // Workers commit without waiting for the disk. This later, ordinary commit makes theirs durable before itself.
        Runnable save = () -> {
            if (!step.repair()) {
                positions.save(
                        step.id(), new Positions.Position(start.file(), windows.firstOpenPage(), start.endPage()));
            }
        };
        String asPlanned =
                Setback.unless(whichFile + " = " + Sql.literal(start.file()) + " AND " + step.triggersSeen());
        try {
            work(windows, start, asPlanned, save);
        } catch (KeyswapException stoppedOrBusy) {
            save.run();
            throw stoppedOrBusy;
        }
        session.execute(Setback.unless(whichFile + " = " + Sql.literal(start.file())));
        save.run();
    }

    private void work(Windows windows, Positions.Position start, String asPlanned, Runnable save) {
        long pages = start.endPage() - start.nextPage();
        int workers = (int) Math.min(command.settings().workers(), 1 + pages / Windows.PAGES);
        Forecast forecast = new Forecast(start.nextPage(), start.endPage(), workers);
        monitor.measureBy(forecast::measure);
        Pace pace = new Pace(command, monitor, migration, obeysPause);
        new Workers(command, workers)
                .run(
                        session -> new BackfillWorker(
                                        command,
                                        session,
                                        step,
                                        windows,
                                        pace,
                                        forecast,
                                        new TableHeap(session, step.relation(), asPlanned))
                                .run(),
                        () -> {
                            save.run();
                            pace.reportOldSnapshot();
                        },
                        pace::halt);
        if (windows.firstOpenPage() < windows.end()) {
            throw KeyswapException.failed("A backfill worker ended early. Run the same command again.");
        }
    }
}
