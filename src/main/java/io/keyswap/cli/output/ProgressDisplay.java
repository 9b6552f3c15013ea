package io.keyswap.cli.output;

import io.keyswap.model.Finding;
import io.keyswap.model.Listener;
import io.keyswap.model.Progress;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Shows work in hand: a bar for each database on a terminal, and a dated line now and then in a log. */
public final class ProgressDisplay {
    private static final int BAR_WIDTH = 16;
    private static final int MOST_BARS = 12;
    private static final Duration LOG_INTERVAL = Duration.ofSeconds(10);

    private final Terminal terminal;
    private final InstantSource clock;
    private final Map<Listener, String> bars = new LinkedHashMap<>();

    public ProgressDisplay(Terminal terminal) {
        this(terminal, InstantSource.system());
    }

    public ProgressDisplay(Terminal terminal, InstantSource clock) {
        this.terminal = terminal;
        this.clock = clock;
    }

    /** @param label the database or schema, or empty when there is only one */
    public Listener listener(String label) {
        return new Track(label.isEmpty() ? "" : "[" + label + "] ");
    }

    /** The bar and the figures; empty for a step that has none. */
    static String gauge(Progress progress) {
        Double fraction = progress.fraction();
        if (fraction == null) {
            return figures(progress);
        }
        int filled = (int) (bounded(fraction) * BAR_WIDTH);
        return "[" + "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled) + "] " + figures(progress);
    }

    /** The step, its figures and its reason for waiting, in words. */
    public static String sentence(Progress progress) {
        String figures = figures(progress);
        return progress.step()
                + (figures.isEmpty() ? "" : ": " + figures)
                + (progress.waitingFor() == null ? "" : " (waiting for " + progress.waitingFor() + ")");
    }

    private static String figures(Progress progress) {
        List<String> figures = new ArrayList<>();
        if (progress.fraction() != null) {
            figures.add((int) (bounded(progress.fraction()) * 100) + "%");
        }
        if (progress.rowsPerSecond() != null) {
            figures.add(Text.number(progress.rowsPerSecond()) + " rows/s");
        }
        if (progress.timeLeft() != null) {
            figures.add(Units.text(
                            Duration.ofSeconds(Math.max(1, progress.timeLeft().toSeconds()))) + " left");
        }
        return String.join(", ", figures);
    }

    private static double bounded(double fraction) {
        return Math.max(0, Math.min(1, fraction));
    }

    private synchronized void draw(Listener track, String bar) {
        if (bar.isEmpty()) {
            bars.remove(track);
        } else {
            bars.put(track, bar);
        }
        terminal.show(
                bars.values().stream().flatMap(String::lines).limit(MOST_BARS).toList());
    }

    private final class Track implements Listener {
        private final String label;
        private Instant started = clock.instant();
        private Instant logged = started;
        private boolean loggedWaiting;

        Track(String label) {
            this.label = label;
        }

        @Override
        public void stepStarted(String step) {
            started = clock.instant();
            loggedWaiting = false;
            if (terminal.canRedraw()) {
                draw(this, Text.oneLine(label + step + " ..."));
            } else {
                say(Text.oneLine(step));
            }
        }

        @Override
        public void progress(Progress progress) {
            boolean waiting = progress.waitingFor() != null;
            if (terminal.canRedraw()) {
                // The figures come first, since a narrow screen cuts the end off.
                String gauge = gauge(progress);
                draw(
                        this,
                        Text.oneLine(label + (gauge.isEmpty() ? "" : gauge + "  ") + progress.step())
                                + (waiting
                                        ? "\n  waiting for "
                                                + Text.oneLine(Objects.requireNonNull(progress.waitingFor()))
                                        : ""));
                return;
            }
            // A long wait repeats itself, so it is logged less often than progress.
            Duration interval = waiting && loggedWaiting ? LOG_INTERVAL.multipliedBy(6) : LOG_INTERVAL;
            if ((waiting && !loggedWaiting) || !clock.instant().isBefore(logged.plus(interval))) {
                loggedWaiting = waiting;
                say(Text.oneLine(sentence(progress)));
            }
        }

        @Override
        public void stepFinished(String step) {
            Duration taken = Duration.between(started, clock.instant());
            if (terminal.canRedraw()) {
                draw(this, "");
                say(Text.oneLine(step) + " (" + Units.text(taken) + ")");
            } else if (taken.toSeconds() > 0) {
                say(Text.oneLine(step) + ": done in " + Units.text(taken));
            }
        }

        @Override
        public void warning(Finding finding) {
            say("Warning: " + finding.text());
        }

        @Override
        public void notice(String message) {
            say(message);
        }

        private void say(String message) {
            logged = clock.instant();
            terminal.tell((terminal.canRedraw() ? "" : Text.time(logged) + " ") + label + message);
        }
    }
}
