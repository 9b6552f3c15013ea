package io.keyswap.carrier;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.finding.Findings;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.List;

/** Takes one kind of dependent object from one side to the other. Every method is given the side that becomes live. */
public interface Carrier {
    /** The definitions to replay on a copy of one table. */
    default List<TableTrial.Probe> probes(Relation table, Side to) {
        return List.of();
    }

    /** The queries to replay on copies of all tables. */
    default List<QueryTrial.Query> queries(Side to) {
        return List.of();
    }

    default void inspect(Side to, Findings findings) {}

    /** What the index stage builds on the shadow columns. */
    default List<Step> build(Side to) {
        return List.of();
    }

    /** Rows that would make the swap impossible, once the shadows are filled. */
    default List<Scan> obstacles(Side to) {
        return List.of();
    }

    /** Work that must be fresh at the swap, and that touches none of the closure's tables. */
    default List<Step> justBefore(Side to) {
        return List.of();
    }

    /** What the verify stage proves of them, once every row is in step. */
    default List<Step> prove(Side to) {
        return List.of();
    }

    default void swap(Swap swap) {}
}
