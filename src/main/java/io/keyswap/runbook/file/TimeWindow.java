package io.keyswap.runbook.file;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Set;

/**
 * A time of day that recurs. One that ends before it starts runs past midnight.
 *
 * @param days on which it starts; never empty
 */
public record TimeWindow(Set<DayOfWeek> days, LocalTime from, LocalTime to, ZoneId zone) {
    public record Opening(ZonedDateTime start, ZonedDateTime end) {}

    /** The opening that holds this instant, or else the next. */
    public Opening at(Instant now) {
        for (LocalDate day = LocalDate.ofInstant(now, zone).minusDays(1); ; day = day.plusDays(1)) {
            ZonedDateTime start = day.atTime(from).atZone(zone);
            ZonedDateTime end =
                    day.plusDays(to.isAfter(from) ? 0 : 1).atTime(to).atZone(zone);
            // The change to summer time can swallow a whole opening.
            if (days.contains(day.getDayOfWeek())
                    && end.isAfter(start)
                    && end.toInstant().isAfter(now)) {
                return new Opening(start, end);
            }
        }
    }

    public boolean isOpen(Instant now) {
        return !at(now).start().toInstant().isAfter(now);
    }
}
