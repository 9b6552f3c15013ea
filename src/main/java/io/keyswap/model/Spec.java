package io.keyswap.model;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to migrate. Immutable: each method with an argument returns a changed copy.
 *
 * <pre>{@code Spec.table("trackingevents").to("uuid").stripPrefix("trk_")}</pre>
 */
public final class Spec {
    private final String table;
    private @Nullable String column;
    private @Nullable String to;
    private @Nullable String stripPrefix;
    private @Nullable String using;
    private @Nullable String reverse;
    private @Nullable String defaultExpression;
    private @Nullable String generate;
    private @Nullable String timeFrom;
    private @Nullable String addColumn;
    private @Nullable String oldSchema;
    private @Nullable String newSchema;
    private @Nullable String strategy;
    private @Nullable String definitions;
    private List<String> alongWith = List.of();
    private List<Reference> references = List.of();
    private Set<String> allowed = Set.of();
    private @Nullable UnaryOperator<String> generator;
    private @Nullable RowHook rowHook;
    private boolean scan = true;
    private boolean adopt;

    private Spec(String table) {
        this.table = table;
    }

    /** Starts a spec for the primary key of a table, written as in SQL. */
    public static Spec table(String table) {
        return new Spec(table);
    }

    public String table() {
        return table;
    }

    /**
     * More integer keys to widen in the same migration, which reads each table once and swaps them all in one
     * transaction. Each is a table, or TABLE.COLUMN for one column of a composite key.
     */
    public Spec alongWith(List<String> keys) {
        return with(copy -> copy.alongWith = List.copyOf(keys));
    }

    public List<String> alongWith() {
        return alongWith;
    }

    /** Picks one column of a composite primary key. */
    public Spec column(String value) {
        return with(copy -> copy.column = value);
    }

    public Optional<String> column() {
        return Optional.ofNullable(column);
    }

    /** The new type, written as in SQL. */
    public Spec to(String value) {
        return with(copy -> copy.to = value);
    }

    public Optional<String> to() {
        return Optional.ofNullable(to);
    }

    /** For text to uuid: the prefix that every key has, such as {@code trk_}. */
    public Spec stripPrefix(String value) {
        return with(copy -> copy.stripPrefix = value);
    }

    public Optional<String> stripPrefix() {
        return Optional.ofNullable(stripPrefix);
    }

    /** A SQL expression for the new value, in terms of the key column's name. */
    public Spec using(String value) {
        return with(copy -> copy.using = value);
    }

    public Optional<String> using() {
        return Optional.ofNullable(using);
    }

    /** A SQL expression for the old value, in which the key column's name stands for the new one. */
    public Spec reverse(String value) {
        return with(copy -> copy.reverse = value);
    }

    public Optional<String> reverse() {
        return Optional.ofNullable(reverse);
    }

    /** The new column's default, where it cannot be derived from the old one. */
    public Spec defaultExpression(String value) {
        return with(copy -> copy.defaultExpression = value);
    }

    public Optional<String> defaultExpression() {
        return Optional.ofNullable(defaultExpression);
    }

    /** Gives rows new values in this format, such as {@code uuid7} or {@code base62:8}. */
    public Spec generate(String value) {
        return with(copy -> copy.generate = value);
    }

    public Optional<String> generate() {
        return Optional.ofNullable(generate);
    }

    /** The column that gives a time-ordered format each row's time. */
    public Spec timeFrom(String value) {
        return with(copy -> copy.timeFrom = value);
    }

    public Optional<String> timeFrom() {
        return Optional.ofNullable(timeFrom);
    }

    /** Fills this unique column with generated values, and leaves the primary key alone. */
    public Spec addColumn(String value) {
        return with(copy -> copy.addColumn = value);
    }

    public Optional<String> addColumn() {
        return Optional.ofNullable(addColumn);
    }

    /** A schema of views that shows the old key throughout. */
    public Spec oldSchema(String value) {
        return with(copy -> copy.oldSchema = value);
    }

    public Optional<String> oldSchema() {
        return Optional.ofNullable(oldSchema);
    }

    /** A schema of views that shows the new key throughout. */
    public Spec newSchema(String value) {
        return with(copy -> copy.newSchema = value);
    }

    public Optional<String> newSchema() {
        return Optional.ofNullable(newSchema);
    }

    /** How to migrate: with shadow {@code columns}, which is the default, or with a {@code copy} of each table. */
    public Spec strategy(String value) {
        return with(copy -> copy.strategy = value);
    }

    public Optional<String> strategy() {
        return Optional.ofNullable(strategy);
    }

    /**
     * SQL statements that define the policies, defaults, views and functions that must change with the key. Cutover
     * installs them, and rollback puts the originals back.
     */
    public Spec definitions(String sql) {
        return with(copy -> copy.definitions = sql);
    }

    public Optional<String> definitions() {
        return Optional.ofNullable(definitions);
    }

    /** Adds a column that holds the key without a foreign key. */
    public Spec reference(Reference reference) {
        return with(copy -> copy.references =
                Stream.concat(references.stream(), Stream.of(reference)).toList());
    }

    public List<Reference> references() {
        return references;
    }

    /** Accepts the hazard that has this {@link Finding#code()}. */
    public Spec allow(String hazard) {
        return with(copy -> copy.allowed =
                Set.copyOf(Stream.concat(allowed.stream(), Stream.of(hazard)).toList()));
    }

    public Set<String> allowed() {
        return allowed;
    }

    /** Whether to check beforehand that every value converts and none collide. On by default. */
    public Spec scan(boolean value) {
        return with(copy -> copy.scan = value);
    }

    public boolean scan() {
        return scan;
    }

    /** Whether to take over a migration that was begun by hand. */
    public Spec adopt(boolean value) {
        return with(copy -> copy.adopt = value);
    }

    public boolean adopt() {
        return adopt;
    }

    /**
     * Has the application make the values that the backfill writes, from each row's old key as text. It is called again
     * for a value that is taken. A primary key needs {@link #generate} too, for the rows that are written meanwhile.
     */
    public Spec generator(UnaryOperator<String> value) {
        return with(copy -> copy.generator = value);
    }

    public Optional<UnaryOperator<String>> generator() {
        return Optional.ofNullable(generator);
    }

    /** Passes every row through a hook, or with null through none. It is not stored, so each run needs it again. */
    public Spec rowHook(@Nullable RowHook value) {
        return with(copy -> copy.rowHook = value);
    }

    public Optional<RowHook> rowHook() {
        return Optional.ofNullable(rowHook);
    }

    /** The same migration of another table. */
    public Spec onTable(String otherTable) {
        Spec copy = new Spec(otherTable);
        copy.column = column;
        copy.to = to;
        copy.stripPrefix = stripPrefix;
        copy.using = using;
        copy.reverse = reverse;
        copy.defaultExpression = defaultExpression;
        copy.generate = generate;
        copy.timeFrom = timeFrom;
        copy.addColumn = addColumn;
        copy.oldSchema = oldSchema;
        copy.newSchema = newSchema;
        copy.strategy = strategy;
        copy.definitions = definitions;
        copy.alongWith = alongWith;
        copy.references = references;
        copy.allowed = allowed;
        copy.scan = scan;
        copy.generator = generator;
        copy.rowHook = rowHook;
        copy.adopt = adopt;
        return copy;
    }

    private Spec with(Consumer<Spec> change) {
        Spec copy = onTable(table);
        change.accept(copy);
        return copy;
    }
}
