package io.keyswap.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * How many rows of a full page to update in each pass. An update stays on its page, and touches no index, only if the
 * page has room for a second copy of the row. So the first pass moves some rows away, and each later one updates as
 * many as fit in the room that pruning the last one's leftovers has made.
 */
public final class PassSchedule {
    /** A moved row costs about ten that stay, so passes pay until each page is read about this often. */
    private static final int MAX_PASSES = 20;

    private static final int PAGE_BYTES = 8192 - 24;
    private static final int POINTER_BYTES = 4;
    private static final int MAX_ROWS = 291;

    private PassSchedule() {}

    /** The limit of each pass. A last one with no limit follows these. */
    public static List<Integer> rowsPerPage(int rowsOnPage, int addedBytes) {
        for (int moved = 1; moved < rowsOnPage; moved++) {
            List<Integer> passes = after(moved, rowsOnPage, addedBytes);
            if (passes.stream().mapToInt(Integer::intValue).sum() >= rowsOnPage) {
                return passes.subList(0, passes.size() - 1);
            }
        }
        return List.of();
    }

    /** The schedules for pages with about these numbers of rows, for a script that has to pick one by itself. */
    public static Map<Integer, List<Integer>> table(int addedBytes) {
        Map<Integer, List<Integer>> schedules = new TreeMap<>();
        for (int rows = 1; rows < MAX_ROWS; rows += 1 + rows / 8) {
            schedules.put(rows, rowsPerPage(rows, addedBytes));
        }
        return schedules;
    }

    private static List<Integer> after(int moved, int rowsOnPage, int addedBytes) {
        // A full page has half a row to spare on average. One with less moves a row more, and so makes its room.
        int rowBytes = 2 * PAGE_BYTES / (2 * rowsOnPage + 1);
        int room = rowBytes / 2 + moved * (rowBytes - POINTER_BYTES);
        List<Integer> passes = new ArrayList<>(List.of(moved));
        int left = rowsOnPage - moved;
        while (left > 0 && passes.size() < MAX_PASSES && room >= rowBytes + addedBytes) {
            int fit = room / (rowBytes + addedBytes);
            passes.add(fit);
            left -= fit;
            // The old row's pointer stays, to lead index entries to the new one.
            room -= fit * (addedBytes + POINTER_BYTES);
        }
        return passes;
    }
}
