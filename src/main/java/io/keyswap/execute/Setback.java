package io.keyswap.execute;

import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import java.util.List;

/** Why a step cannot go on as it was planned. The stage decides what to do about it. */
final class Setback extends RuntimeException {
    /** The SQLSTATE that keyswap's own checks raise when the catalog is not as planned. */
    static final String STALE = "KS001";

    private static final long serialVersionUID = 1L;

    enum Kind {
        /** The schema or a table's file changed. */
        STALE,
        /** Some shadow values are wrong. */
        OUT_OF_STEP,
        /** Some rows cannot go to the other side. */
        OBSTACLE
    }

    private final Kind kind;
    private final transient List<Finding> findings;

    Setback(Kind kind, List<Finding> findings) {
        super(kind.name());
        this.kind = kind;
        this.findings = findings;
    }

    /** A statement that fails as stale unless a condition holds. */
    static String unless(String condition) {
        return "DO "
                + Sql.body("BEGIN IF (" + condition + ") IS NOT TRUE THEN RAISE SQLSTATE '" + STALE + "'; END IF; END");
    }

    Kind kind() {
        return kind;
    }

    List<Finding> findings() {
        return findings;
    }
}
