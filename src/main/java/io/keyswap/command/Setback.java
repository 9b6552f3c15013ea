package io.keyswap.command;

import io.keyswap.catalog.Catalog;
import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Limits;
import io.keyswap.step.Step;
import java.util.List;

/** Why a step cannot go on as it was planned. The stage decides what to do about it. */
public final class Setback extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public enum Kind {
        /** The schema or a table's file changed. */
        STALE,
        /** Some shadow values are wrong. */
        OUT_OF_STEP,
        /** Some rows cannot go to the other side. */
        OBSTACLE
    }

    private final Kind kind;
    private final transient List<Finding> findings;

    public Setback(Kind kind, List<Finding> findings) {
        super(kind.name());
        this.kind = kind;
        this.findings = findings;
    }

    /** A statement that fails as stale unless a condition holds. */
    public static String unless(String condition) {
        return "DO "
                + Sql.body("BEGIN IF (" + condition + ") IS NOT TRUE THEN RAISE SQLSTATE '" + Step.STALE
                        + "'; END IF; END");
    }

    public static String unless(Catalog.Signature signature) {
        return unless("(" + signature.query() + "\n) = " + Sql.literal(signature.value()));
    }

    public Kind kind() {
        return kind;
    }

    public List<Finding> findings() {
        return findings;
    }

    public static void requireSettled(int replans) {
        if (replans > Limits.MAX_REPLANS) {
            throw KeyswapException.busy("Busy: the tables' definitions or files changed " + Limits.MAX_REPLANS
                    + " times while this command ran. Run it again when no other schema change is under way.");
        }
    }
}
