package io.keyswap.execute.backfill;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Listener;
import io.keyswap.model.Progress;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Throttle;
import io.keyswap.step.PassSchedule;
import io.keyswap.testing.MigrationTest;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeLeftTest extends MigrationTest {
    private static final int RATE = 6_000;

    /** Rows without a reference need no update, so neither pages nor the table's size say how many are left. */
    @Test
    void underALimitItGoesByTheRowsThatAreLeft() {
        database.execute("""
                create table parents (id int primary key);
                create table children (parent_id int references parents, note text);
                insert into parents values (1);
                insert into children select nullif(n % 2, 0), 's' from generate_series(1, 72000) n""");
        Map<Long, Progress> reports = new ConcurrentHashMap<>();
        Listener listener = new Listener() {
            @Override
            public void progress(Progress progress) {
                if (progress.step().contains("children") && progress.timeLeft() != null) {
                    reports.put(System.nanoTime(), progress);
                }
            }
        };

        keyswap.with(Settings.defaults().listener(listener).throttle(new Throttle(null, null, (long) RATE)))
                .run(Spec.table("parents").to("bigint"), Stage.BACKFILL);

        long end = Collections.max(reports.keySet());
        reports.values().removeIf(progress -> progress.fraction() < 0.2);
        assertThat(reports).isNotEmpty().allSatisfy((at, progress) -> {
            double seconds = (end - at) / 1e9;
            assertThat((double) progress.timeLeft().toSeconds()).isBetween(0.7 * seconds - 1.5, 1.3 * seconds + 1.5);
        });
    }

    @ParameterizedTest
    @CsvSource({"300, 0, 2", "300, 1500, 10", "5000, 0, 10", "5000, 0, 1", "5000, 60000, 10"})
    void itIsWithin30PercentFromATenthOfTheWay(int pages, long limit, int firstPassFactor) {
        Windows windows = new Windows(0, pages);
        Forecast forecast = new Forecast(0, pages, 1);
        List<Integer> schedule = PassSchedule.rowsPerPage(185, 8);
        Deque<Window> turns = new ArrayDeque<>();
        Map<Window, Integer> filled = new HashMap<>();
        Map<Double, Double> said = new TreeMap<>();
        double now = 0;
        windows.take().ifPresent(turns::add);
        while (!turns.isEmpty()) {
            Window window = turns.removeFirst();
            if (window.isNew()) {
                window.schedule(schedule, 185);
                forecast.scheduled(window);
            }
            long size = window.last() - window.first() + 1;
            int rowsOnPage = window.limit().orElse(185 - filled.getOrDefault(window, 0));
            filled.merge(window, rowsOnPage, Integer::sum);
            boolean first = window.isInFirstPass();
            long rows = size * rowsOnPage;
            double busy = rows * 5e-6 * (first ? firstPassFactor : 1) + size * 2e-5;
            now += Math.max(busy, limit == 0 ? 0 : (double) rows / limit);
            window.advance(size, rows);
            forecast.passed(
                    window, Forecast.Load.of(first, new Forecast.Amount(rows, size)), (long) (busy * 1e9), limit);
            said.put(now, forecast.measure().left());
            if (!window.hadAllPasses()) {
                turns.addLast(window);
            }
            if (turns.size() < 4) {
                windows.take().ifPresent(turns::addLast);
            }
        }

        double end = now;
        said.keySet().removeIf(at -> at < end / 10);
        assertThat(said).isNotEmpty().allSatisfy((at, left) -> assertThat(left)
                .isBetween(0.7 * (end - at) - 1e-6, 1.3 * (end - at) + 1e-6));
    }
}
