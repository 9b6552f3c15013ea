package io.keyswap.execute;

import io.keyswap.catalog.Catalog;
import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import io.keyswap.plan.Step;
import java.util.List;

/** Why a step cannot go on as it was planned. The stage decides what to do about it. */
final class Setback extends RuntimeException {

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
                + Sql.body("BEGIN IF (" + condition + ") IS NOT TRUE THEN RAISE SQLSTATE '" + Step.STALE
                        + "'; END IF; END");
    }

    static String unless(Catalog.Signature signature) {
        return unless("(" + signature.query() + "\n) = " + Sql.literal(signature.value()));
    }

    Kind kind() {
        return kind;
    }

    List<Finding> findings() {
        return findings;
    }
}
