package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Limits;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;

/**
 * A column that is true in every stored row, for as long as a value in a shadow can mean something. An INSERT by position
 * and one through a view leave it false, a copy of a stored row has it true, and a row that was built whole, with no
 * defaults, has it null. Their other values may be just the same.
 */
public final class RowMark implements Carrier {
    private static final String COLUMN = Twin.ROW_MARK;

    private final Job job;
    private final boolean possible;

    RowMark(Job job) {
        this.job = job;
        // Subscribers, and history tables that are filled by position, were prepared for the shadows alone.
        possible = job.tables().stream().anyMatch(RowMark::isOn)
                || (!job.spec().allowed().contains("whole-row")
                        && job.catalog().publications().stream()
                                .noneMatch(member -> !member.leftOut()
                                        && member.columns().isEmpty()
                                        && job.tables().contains(job.catalog().relation(member.table())))
                        && job.twins().stream()
                                .allMatch(twin -> Math.max(
                                                twin.fresh().number(),
                                                job.tableOf(twin).lastColumnNumber())
                                        < Limits.MAX_COLUMNS));
    }

    public static boolean isOn(Relation table) {
        return table.findColumn(COLUMN).isPresent();
    }

    /** Whether the tables have it while a side is the shadow. */
    boolean existsWith(Side shadow) {
        return possible && (shadow == Side.OLD || job.hasViewSchemas());
    }

    /** The rows that are there get their value from the catalog, so this rewrites nothing. */
    List<String> add(Relation root) {
        List<String> statements = new ArrayList<>(List.of(
                alter(root) + "ADD IF NOT EXISTS " + COLUMN + " boolean DEFAULT true",
                alter(root) + "ALTER " + COLUMN + " SET DEFAULT false"));
        for (Relation table : job.catalog().family(root)) {
            job.twinsOn(table).stream()
                    .flatMap(twin -> job.columnOf(twin).grants().stream())
                    .map(grant -> Statements.grant(grant, " (" + COLUMN + ")", table.sql()))
                    .distinct()
                    .forEach(statements::add);
        }
        return statements;
    }

    public static String drop(Relation table) {
        return alter(table) + "DROP IF EXISTS " + COLUMN;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.NEW && !possible && !job.twins().isEmpty()) {
            findings.warn(
                    Code.ROW_COPY,
                    job.keyTable().sql(),
                    "keyswap leaves out its column " + COLUMN
                            + ", because of a publication, --allow whole-row or the limit on columns."
                            + " After cutover it then knows a copied row only by the column list of the INSERT.",
                    "Until finalize, do not copy rows inside functions or with SELECT *, unless the copy empties the old columns.");
        }
    }

    @Override
    public void swap(Swap swap) {
        if (existsWith(swap.from()) && !existsWith(swap.to())) {
            job.roots().forEach(root -> swap.add(Swap.Phase.DRESS_COLUMNS, add(root)));
        } else if (existsWith(swap.to()) && !existsWith(swap.from())) {
            job.tables().stream()
                    .filter(table -> !table.partition())
                    .forEach(table -> swap.add(Swap.Phase.RETIRE_COLUMNS, drop(table)));
        }
    }
}
