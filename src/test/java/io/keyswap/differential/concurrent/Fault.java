package io.keyswap.differential.concurrent;

import java.util.ArrayList;
import java.util.List;

/** Something that the application, or the operator, must never see. Faults of one kind are counted together. */
final class Fault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final String kind;

    Fault(String kind, String detail) {
        super(detail);
        this.kind = kind;
    }

    /** Compares as bags, since a table with no key has equal rows. */
    static void unlessSame(String kind, List<String> subject, List<String> twin) {
        List<String> unexpected = new ArrayList<>(subject);
        List<String> missing = new ArrayList<>(twin);
        missing.removeIf(unexpected::remove);
        if (!missing.isEmpty() || !unexpected.isEmpty()) {
            throw new Fault(kind, sample("missing", missing) + "\n" + sample("unexpected", unexpected));
        }
    }

    private static String sample(String what, List<String> lines) {
        return lines.size() + " " + what + ": " + String.join("\n  ", lines.subList(0, Math.min(4, lines.size())));
    }
}
