package io.keyswap.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.catalog.Server;
import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sequences and identity: they move to the live column, and grow with an integer key. */
public final class Sequences implements Carrier {
    private static final Pattern RANGE = Pattern.compile("AS (\\w+) MINVALUE (-?\\d+) MAXVALUE (-?\\d+)");

    /** The ledger holds a sequence's range from before cutover as its {@link #sql}. */
    private record Range(IntegerType type, long minimum, long maximum) {
        static Range of(Sequence sequence) {
            return new Range(IntegerType.of(sequence.type()).orElseThrow(), sequence.minimum(), sequence.maximum());
        }

        static Range parse(String sql) {
            Matcher parts = RANGE.matcher(sql);
            if (!parts.matches()) {
                throw new IllegalArgumentException(sql);
            }
            return new Range(
                    IntegerType.of(parts.group(1)).orElseThrow(),
                    Long.parseLong(parts.group(2)),
                    Long.parseLong(parts.group(3)));
        }

        /** As ALTER SEQUENCE does it: a bound that was the type's own becomes the new type's. */
        Range as(IntegerType other) {
            return new Range(
                    other,
                    minimum == type.minimum() ? other.minimum() : Math.max(minimum, other.minimum()),
                    maximum == type.maximum() ? other.maximum() : Math.min(maximum, other.maximum()));
        }

        String bounds() {
            return "MINVALUE " + minimum + " MAXVALUE " + maximum;
        }

        String sql() {
            return "AS " + type.sql() + " " + bounds();
        }
    }

    private final Job job;
    private final List<Sequence> sequences;

    public Sequences(Job job) {
        this.job = job;
        sequences =
                job.spec().generate().isPresent() ? List.of() : job.catalog().sequences();
    }

    public boolean anyTooNarrow() {
        return sequences.stream()
                .anyMatch(sequence -> !range(sequence, Side.NEW).equals(Range.of(sequence)));
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Sequence sequence : sequences) {
            Relation relation = relation(sequence);
            if (owner(sequence).isPresent() || resizes(sequence)) {
                findings.requireOwner(relation);
            }
            if (sequence.identity() && owner(sequence).isPresent()) {
                findings.requireOwnersGrants(relation.sql(), relation, relation.grants());
                sequence.feeds()
                        .forEach(column -> findings.requireOwner(job.catalog().relation(column.table())));
                if (twin(sequence).isPresent()
                        && IntegerType.of(job.scope().newType()).isEmpty()) {
                    String column = table(owner(sequence).get())
                            .describe(owner(sequence).get().name());
                    findings.refuse(
                            Code.IDENTITY,
                            column,
                            column + " is an identity column, and those can only be integers.",
                            "Use --generate, or replace the identity with a default first.");
                }
            }
            if (to == Side.NEW && ChangingColumns.widens(job.scope()) && servesKey(sequence)) {
                warnOfLimits(sequence, findings);
            }
        }
    }

    private void warnOfLimits(Sequence sequence, Findings findings) {
        String name = relation(sequence).sql();
        if (!sequence.otherNarrowColumns().isEmpty()) {
            findings.warn(
                    Code.SHARED_SEQUENCE,
                    name,
                    "Sequence " + name + " also feeds columns that stay narrow. They will overflow at the same point.",
                    "Migrate them too.",
                    sequence.otherNarrowColumns());
        }
        Range range = range(sequence, Side.NEW);
        String bound = sequence.countsUp() ? "MAXVALUE" : "MINVALUE";
        long end = sequence.countsUp() ? range.maximum() : range.minimum();
        long room = sequence.countsUp() ? range.type().maximum() : range.type().minimum();
        if (end != room) {
            findings.warn(
                    Code.SEQUENCE_LIMIT,
                    name,
                    "Sequence " + name + " keeps its own " + bound + " of " + end + ".",
                    "After finalize, lift it with ALTER SEQUENCE " + name + " NO " + bound + ".");
        }
        if (sequence.cycle()) {
            findings.warn(
                    Code.SEQUENCE_LIMIT,
                    name,
                    "Sequence " + name + " has CYCLE. From cutover it starts again after " + end
                            + ", and can then hand out keys that exist.",
                    "Unless old rows are deleted in time, turn that off with ALTER SEQUENCE " + name + " NO CYCLE.");
        }
    }

    @Override
    public List<Scan> obstacles(Side to) {
        return sequences.stream()
                .filter(sequence -> to == Side.OLD && resizes(sequence))
                .map(sequence -> {
                    Relation relation = relation(sequence);
                    Range range = range(sequence, to);
                    return new Scan(
                            "Check that " + relation.sql() + " fits its old range",
                            null,
                            relation,
                            relation.sql() + " t",
                            "t.last_value",
                            "t.last_value NOT BETWEEN " + range.minimum() + " AND " + range.maximum(),
                            Scan.Complaint.refusal(
                                    Code.UNCONVERTIBLE,
                                    "sequence " + relation.sql(),
                                    "do not fit the old type, " + range.type().sql(),
                                    "If no row needs the high values, move the sequence back with setval."),
                            null);
                })
                .toList();
    }

    @Override
    public void swap(Swap swap) {
        for (Sequence sequence : sequences) {
            Relation relation = relation(sequence);
            Optional<ColumnName> owner = owner(sequence);
            if (owner.isEmpty() && !resizes(sequence)) {
                continue;
            }
            swap.lock(List.of(relation));
            Range range = range(sequence, swap.to());
            swap.remember(object(sequence), Range.of(sequence).sql(), range.sql());
            if (sequence.identity() && owner.isPresent()) {
                moveIdentity(sequence, owner.get(), range, swap);
                continue;
            }
            String alter = "ALTER SEQUENCE " + relation.sql() + " ";
            // A sequence follows its table into another schema.
            owner.filter(column -> job.replacesTables())
                    .ifPresent(column -> swap.add(Phase.DROP_CONSTRAINTS, alter + "OWNED BY NONE"));
            owner.ifPresent(column -> swap.add(
                    Phase.MOVE_SEQUENCES, alter + "OWNED BY " + table(column).sql() + "." + Sql.name(column.name())));
            if (resizes(sequence)) {
                swap.add(Phase.MOVE_SEQUENCES, alter + range.sql());
            }
        }
    }

    /** An identity's sequence cannot change columns, so it is made again at the same position. */
    private void moveIdentity(Sequence sequence, ColumnName owner, Range range, Swap swap) {
        Relation relation = relation(sequence);
        String setting = Sql.literal("keyswap.position_" + sequences.indexOf(sequence));
        String column = alter(table(owner)) + "ALTER " + Sql.name(owner.name());
        sequence.feeds().forEach(fed -> carryDefault(fed, swap));
        swap.add(Phase.DROP_CONSTRAINTS, List.of(savePosition(relation.sql(), setting), column + " DROP IDENTITY"));
        swap.add(
                Phase.MOVE_SEQUENCES,
                addIdentity(
                        column,
                        table(owner).column(owner.name()).identity(),
                        relation.sql(),
                        options(sequence, range.bounds())));
        swap.add(Phase.MOVE_SEQUENCES, restore(relation, setting, job.catalog().server()));
    }

    public static String savePosition(String sequence, String setting) {
        return "SELECT set_config(%s, last_value || ' ' || is_called, true) FROM %s".formatted(setting, sequence);
    }

    public static String options(Sequence sequence, String bounds) {
        return "START %s INCREMENT %s %s CACHE %s%s"
                .formatted(
                        sequence.start(),
                        sequence.increment(),
                        bounds,
                        sequence.cache(),
                        sequence.cycle() ? " CYCLE" : "");
    }

    public static String addIdentity(String alterColumn, String kind, String name, String options) {
        return "%s ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s %s)"
                .formatted(alterColumn, kind.equals("a") ? "ALWAYS" : "BY DEFAULT", name, options);
    }

    /** Gives a sequence that was made again its saved position, its grants and its comment. */
    public static List<String> restore(Relation sequence, String setting, Server server) {
        List<String> statements = new ArrayList<>();
        statements.add(
                "SELECT setval(%s, saved[1]::bigint, saved[2]::boolean) FROM string_to_array(current_setting(%s), ' ') saved"
                        .formatted(Sql.literal(sequence.sql()), setting));
        statements.addAll(Statements.access(sequence.sql(), sequence, server));
        statements.addAll(Statements.comment("SEQUENCE " + sequence.sql(), sequence.comment()));
        return statements;
    }

    /** A default is bound to the sequence that is dropped. That of a column that changes is set by {@link Defaults}. */
    private void carryDefault(ColumnName column, Swap swap) {
        Relation table = job.catalog().relation(column.table());
        String alter = Statements.alterOnly(table) + "ALTER " + Sql.name(column.name());
        swap.lock(List.of(table));
        swap.add(Phase.DROP_FOREIGN_KEYS, alter + " DROP DEFAULT");
        if (job.twin(column.table(), column.name()).isEmpty()) {
            swap.add(
                    Phase.ADD_CONSTRAINTS,
                    alter + " SET DEFAULT " + table.column(column.name()).defaultExpression());
        }
    }

    private boolean resizes(Sequence sequence) {
        return !range(sequence, Side.NEW).equals(range(sequence, Side.OLD));
    }

    private Range range(Sequence sequence, Side side) {
        Range current = Range.of(sequence);
        if (side == job.live() || !servesKey(sequence)) {
            return current;
        }
        Optional<IntegerType> bound = twin(sequence)
                .filter(twin -> sequence.identity())
                .flatMap(twin -> IntegerType.of(twin.half(side).baseType()));
        if (side == Side.OLD) {
            return job.original(side, object(sequence), current.sql())
                    .map(Range::parse)
                    .or(() -> bound.map(current::as))
                    .orElse(current);
        }
        return bound.or(() -> IntegerType.of(job.scope().newType()).filter(current.type()::isNarrowerThan))
                .map(current::as)
                .orElse(current);
    }

    /** The column that owns it, if the swap replaces that column. */
    private Optional<ColumnName> owner(Sequence sequence) {
        return Optional.ofNullable(sequence.ownedBy())
                .filter(column -> twin(sequence).isPresent()
                        || (job.replacesTables()
                                && job.tables().stream().anyMatch(table -> table.oid() == column.table())));
    }

    /** The other columns of a table that is replaced have sequences too, which keep their range. */
    private boolean servesKey(Sequence sequence) {
        return !job.replacesTables()
                || sequence.serves().stream().anyMatch(job.scope().closure()::contains);
    }

    private Relation table(ColumnName column) {
        return job.catalog().relation(column.table());
    }

    private Optional<Twin> twin(Sequence sequence) {
        return Optional.ofNullable(sequence.ownedBy()).flatMap(column -> job.twin(column.table(), column.name()));
    }

    private Relation relation(Sequence sequence) {
        return job.catalog().relation(sequence.oid());
    }

    private String object(Sequence sequence) {
        return "sequence "
                + twin(sequence)
                        .map(twin -> twin.id().text())
                        .orElse(relation(sequence).sql());
    }
}
