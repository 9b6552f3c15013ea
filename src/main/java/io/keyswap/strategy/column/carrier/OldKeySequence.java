package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Sequences;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.strategy.column.sync.GeneratedKeys;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.List;

/**
 * The identity behind a key that is replaced by generated ones. From cutover on it is a plain sequence, on which the
 * trigger draws. As an identity it would fail every INSERT once it had run out.
 */
record OldKeySequence(Job job, Links links) implements Carrier {
    private static final String POSITION = "'keyswap.old_key_position'";

    /** Whether the old column stays an identity: an earlier release left it so, or other objects use its sequence. */
    boolean staysIdentity(Twin twin) {
        if (links.generated().isEmpty()
                || !job.shadowOf(twin, Side.OLD).orElse(job.columnOf(twin)).isIdentity()) {
            return false;
        }
        return job.live() == Side.NEW
                || job.catalog().dependents().stream().anyMatch(dependent -> dependent.via() == Dependent.Via.SEQUENCE);
    }

    @Override
    public void swap(Swap swap) {
        links.generated().filter(generated -> !staysIdentity(generated.key())).ifPresent(generated -> {
            Twin key = generated.key();
            ColumnName column =
                    new ColumnName(key.table(), generated.oldColumn().name());
            String identity = job.original(swap.to(), object(key), "")
                    .orElse(job.columnOf(key).identity());
            job.catalog().sequences().stream()
                    .filter(sequence -> !identity.isEmpty() && column.equals(sequence.ownedBy()))
                    .findFirst()
                    .ifPresent(sequence -> exchange(generated, sequence, identity, swap));
        });
    }

    private void exchange(GeneratedKeys generated, Sequence sequence, String identity, Swap swap) {
        Twin key = generated.key();
        Relation table = job.tableOf(key);
        Relation relation = job.catalog().relation(sequence.oid());
        String name = relation.sql();
        boolean cutover = swap.to() == Side.NEW;
        swap.lock(List.of(relation));
        swap.remember(object(key), identity, "");
        swap.add(
                Swap.Phase.DROP_CONSTRAINTS,
                List.of(
                        Sequences.savePosition(name, POSITION),
                        generated.oldKeyFunction("NULL").statement(),
                        cutover ? alter(table) + "ALTER " + key.live() + " DROP IDENTITY" : "DROP SEQUENCE " + name));
        String options =
                Sequences.options(sequence, "MINVALUE " + sequence.minimum() + " MAXVALUE " + sequence.maximum());
        List<String> statements = new ArrayList<>(
                cutover
                        ? List.of(
                                "CREATE SEQUENCE " + name + " AS " + sequence.type() + " " + options,
                                "ALTER SEQUENCE " + name + " OWNER TO " + table.owner(),
                                "ALTER SEQUENCE " + name + " OWNED BY " + table.sql() + "." + key.shadow(Side.OLD))
                        : List.of(
                                Sequences.addIdentity(alter(table) + "ALTER " + key.live(), identity, name, options)));
        statements.addAll(Sequences.restore(relation, POSITION, job.catalog().server()));
        statements.add(
                generated.oldKeyFunction("nextval(" + Sql.literal(name) + ")").statement());
        swap.add(Swap.Phase.MOVE_SEQUENCES, statements);
    }

    private static String object(Twin key) {
        return "identity " + key.id();
    }
}
