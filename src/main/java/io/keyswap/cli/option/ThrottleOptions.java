package io.keyswap.cli.option;

import io.keyswap.model.Throttle;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The mixin that limits the backfill's pace. */
public final class ThrottleOptions {
    @Option(
            names = "--max-lag",
            paramLabel = "TIME",
            order = 300,
            description = "Wait while a replica is further behind than this. 0 for no limit.")
    private @Nullable Duration maxLag;

    @Option(
            names = "--max-wal-rate",
            paramLabel = "SIZE",
            converter = Size.class,
            order = 301,
            description = "Keep the server's WAL under this much a second, such as 50MB. 0 for no limit.")
    private @Nullable Long walRate;

    @Option(
            names = "--max-rows-per-second",
            paramLabel = "N",
            converter = Count.class,
            order = 302,
            description = "Backfill no more rows a second than this. 0 for no limit.")
    private @Nullable Long rowRate;

    public Throttle applyTo(Throttle limits) {
        return new Throttle(
                maxLag == null ? limits.maxLag() : maxLag,
                walRate == null ? limits.walBytesPerSecond() : walRate,
                rowRate == null ? limits.rowsPerSecond() : rowRate);
    }

    static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return Units.bytesPerSecond(text);
        }
    }

    static final class Count implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return Units.count(text);
        }
    }
}
