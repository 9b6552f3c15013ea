package io.keyswap.demo;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the demo measured.
 *
 * @param rows in both tables, at the end
 * @param lostWrites committed inserts and updates, and loaded rows, that are missing or wrongly linked at the end
 */
public record DemoReport(
        String serverVersion,
        long rows,
        List<Phase> phases,
        List<Traffic> clients,
        long lostWrites,
        Key before,
        Key after) {
    /** @param longestWaitMillis the slowest client transaction, during the command or just after it */
    public record Phase(
            String name, Duration time, @Nullable Double lockHeldMillis, double longestWaitMillis) {}

    public record Traffic(
            String name,
            long transactions,
            long errors,
            @Nullable String firstError) {}

    public record Key(String type, long indexBytes) {}

    public boolean passed() {
        return lostWrites == 0 && clients.stream().allMatch(client -> client.errors() == 0);
    }
}
