package io.keyswap.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Draws the application's longest wait in each quarter of a second, on a logarithmic scale, as SVG. */
final class Chart {
    private static final int LEFT = 70;
    private static final int TOP = 40;
    private static final int WIDTH = 760;
    private static final int HEIGHT = 280;
    private static final int DECADES = 5;
    private static final List<String> COLOURS = List.of("#d55e00", "#999999", "#0072b2");

    private Chart() {}

    static String of(Map<String, Load.Result> methods) {
        double seconds = methods.values().stream()
                .flatMap(result -> result.samples().stream())
                .mapToDouble(Load.Sample::atSeconds)
                .max()
                .orElse(1);
        List<String> svg = new ArrayList<>();
        svg.add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 860 370' font-family='sans-serif' font-size='13'>");
        svg.add("<rect width='860' height='370' fill='white'/>");
        for (int decade = 0; decade <= DECADES; decade++) {
            double millis = Math.pow(10, decade);
            svg.add(format("<path d='M%d %.0fh%d' stroke='#e5e5e5'/>", LEFT, y(millis), WIDTH));
            svg.add(text(
                    LEFT - 8,
                    y(millis) + 4,
                    "end",
                    "black",
                    millis < 1000 ? format("%.0f ms", millis) : format("%.0f s", millis / 1000)));
        }
        for (int tick = 0; tick <= seconds; tick += 10) {
            svg.add(text(LEFT + WIDTH * tick / seconds, TOP + HEIGHT + 20, "middle", "black", tick + " s"));
        }
        svg.add(text(LEFT + WIDTH / 2.0, TOP + HEIGHT + 42, "middle", "black", "time since the migration started"));
        int series = 0;
        for (Map.Entry<String, Load.Result> method : methods.entrySet()) {
            Map<Long, Double> longest = new TreeMap<>();
            method.getValue()
                    .samples()
                    .forEach(sample -> longest.merge(Math.round(sample.atSeconds() * 4), sample.millis(), Math::max));
            String points = longest.entrySet().stream()
                    .map(point ->
                            format("%.0f,%.0f", LEFT + WIDTH * point.getKey() / 4.0 / seconds, y(point.getValue())))
                    .collect(Collectors.joining(" "));
            String colour = COLOURS.get(series);
            // The line starts at the origin, so that one long wait shows as the ramp that it is.
            svg.add(format(
                    "<polyline fill='none' stroke='%s' stroke-width='1.5' points='%d,%.0f %s'/>",
                    colour, LEFT, y(1), points));
            svg.add(text(LEFT + 260 * series++, TOP - 16, "start", colour, method.getKey()));
        }
        return String.join("\n", svg) + "\n</svg>\n";
    }

    private static double y(double millis) {
        return TOP + HEIGHT * (1 - Math.max(0, Math.log10(millis)) / DECADES);
    }

    private static String text(double x, double y, String anchor, String colour, String text) {
        return format("<text x='%.0f' y='%.0f' text-anchor='%s' fill='%s'>%s</text>", x, y, anchor, colour, text);
    }

    static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
