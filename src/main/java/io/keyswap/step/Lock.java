package io.keyswap.step;

import io.keyswap.catalog.Relation;
import java.util.Collection;
import java.util.List;

/**
 * A lock that a step takes. The ledger stores these, so the components are a format.
 *
 * @param relation qualified and quoted
 */
public record Lock(String relation, Target target, Mode mode) {
    /** How the lock is asked for. LOCK TABLE takes only tables, and on a view would lock all below it. */
    public enum Target {
        TABLE,
        MATERIALIZED_VIEW,
        VIEW_OR_SEQUENCE,
        /** Left to the step's own statements: this role may not lock it by name. */
        IMPLICIT
    }

    public enum Mode {
        ACCESS_SHARE,
        ROW_EXCLUSIVE,
        SHARE_UPDATE_EXCLUSIVE,
        SHARE_ROW_EXCLUSIVE,
        ACCESS_EXCLUSIVE;

        public String sql() {
            return name().replace('_', ' ');
        }

        public boolean blocksApplication() {
            return compareTo(SHARE_ROW_EXCLUSIVE) >= 0;
        }
    }

    public static Lock on(Relation relation, Mode mode) {
        Target target =
                switch (relation.kind()) {
                    case TABLE, PARTITIONED_TABLE -> relation.lockable() ? Target.TABLE : Target.IMPLICIT;
                    case MATERIALIZED_VIEW -> Target.MATERIALIZED_VIEW;
                    case VIEW, SEQUENCE -> Target.VIEW_OR_SEQUENCE;
                    case FOREIGN_TABLE, OTHER -> Target.IMPLICIT;
                };
        return new Lock(relation.sql(), target, mode);
    }

    public static List<Lock> on(Collection<Relation> relations, Mode mode) {
        return relations.stream().distinct().map(relation -> on(relation, mode)).toList();
    }

    public static List<Lock> exclusive(Collection<Relation> relations) {
        return on(relations, Mode.ACCESS_EXCLUSIVE);
    }
}
