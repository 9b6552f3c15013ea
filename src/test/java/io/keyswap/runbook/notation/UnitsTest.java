package io.keyswap.runbook.notation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.file.TimeWindow;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
    @ParameterizedTest
    @CsvSource({
        "5s,5000",
        "5 s,5000",
        "5\u00A0S,5000",
        "5 seconds,5000",
        "1.5m,90000",
        "1h30m,5400000",
        "1h 30min,5400000",
        "100MS,100",
        "0,0",
        "0s,0",
        "2 days,172800000",
        "0.1ms,1"
    })
    void readsDurations(String text, long millis) {
        assertThat(Units.duration(text)).isEqualTo(Duration.ofMillis(millis));
    }

    @ParameterizedTest
    @ValueSource(strings = {"5", "", "s", "-5s", "1,5s", "5 parsecs", "5s!", "1h30", "99999999999999999d"})
    void refusesWhatIsNoDuration(String text) {
        assertThatThrownBy(() -> Units.duration(text))
                .isInstanceOf(KeyswapException.class)
                .hasMessageContaining(text);
    }

    @ParameterizedTest
    @CsvSource({"50MB,52428800", "50 mb/s,52428800", "1.5 kB,1536", "1GiB,1073741824", "0,0"})
    void readsRates(String text, long bytes) {
        assertThat(Units.bytesPerSecond(text)).isEqualTo(bytes);
    }

    @Test
    void refusesACountThatCouldMeanTwoThings() {
        assertThat(Units.count("20_000")).isEqualTo(20_000);
        assertThatThrownBy(() -> Units.count("20.000")).hasMessageContaining("not a whole number");
        assertThatThrownBy(() -> Units.count("20,000")).hasMessageContaining("not a whole number");
    }

    @ParameterizedTest
    @CsvSource({"100,100ms", "1250,1.2s", "59000,59s", "120000,2m", "3725000,1h 2m", "90000000,1d 1h"})
    void writesDurations(long millis, String text) {
        assertThat(Units.text(Duration.ofMillis(millis))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({
        "2025-01-03T20:59:59Z,false,2025-01-03T21:00:00Z",
        "2025-01-03T21:00:00Z,true,2025-01-03T21:00:00Z",
        "2025-01-04T02:59:59Z,true,2025-01-03T21:00:00Z",
        "2025-01-04T03:00:00Z,false,2025-01-10T21:00:00Z",
        "2025-07-04T20:00:00Z,true,2025-07-04T20:00:00Z"
    })
    void aWindowRunsPastMidnightInItsOwnZone(Instant now, boolean open, Instant start) {
        TimeWindow friday = new TimeWindow(
                Set.of(DayOfWeek.FRIDAY), LocalTime.of(22, 0), LocalTime.of(4, 0), ZoneId.of("Europe/Berlin"));

        assertThat(friday.isOpen(now)).isEqualTo(open);
        assertThat(friday.at(now).start().toInstant()).isEqualTo(start);
    }
}
