package io.keyswap.scope;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.catalog.trial.Retype;
import io.keyswap.model.Spec;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * One migration and the catalog around it: all that planning needs.
 *
 * <p>Steps are planned towards a side. They assume that this side is the shadow, whichever is live in the catalog,
 * so one reading of the original schema also gives the steps of a later rollback.
 */
public final class Job {
    private final Scope scope;
    private final Catalog catalog;
    private final Replays replays;
    private final Map<Long, List<Twin>> twinsByTable;
    private final Set<String> affected;
    private final List<Relation> tables;
    private final List<Twin> twins;
    private boolean trial;

    public Job(Scope scope, Catalog catalog, Replays replays) {
        this.scope = scope;
        this.catalog = catalog;
        this.replays = replays;
        twinsByTable = scope.twins().stream().collect(Collectors.groupingBy(Twin::table));
        affected = catalog.dependents().stream()
                .filter(dependent -> dependent.number() == 0 && dependent.via() != Dependent.Via.TABLE_ROW)
                .map(dependent -> dependent.catalog() + dependent.oid())
                .collect(Collectors.toSet());
        Set<Relation> ordered = new LinkedHashSet<>();
        twinsByTable.keySet().stream()
                .map(catalog::relation)
                .filter(table -> table.parents().stream().noneMatch(twinsByTable::containsKey))
                .sorted(Comparator.comparing(
                                (Relation table) -> table.oid() != scope.key().table())
                        .thenComparing(Relation::sql))
                .forEach(root -> ordered.addAll(catalog.family(root)));
        tables = scope.spec().addColumn().isPresent()
                ? List.of(keyTable())
                : ordered.stream()
                        .filter(table -> twinsByTable.containsKey(table.oid()))
                        .toList();
        twins = tables.stream().flatMap(table -> twinsOn(table).stream()).toList();
    }

    public Job with(Replays answers) {
        return new Job(scope, catalog, answers);
    }

    /** The same for a swap that is undone, for which no materialized view is filled. */
    public Job forTrial() {
        Job copy = with(replays);
        copy.trial = true;
        return copy;
    }

    public boolean fills(Relation view) {
        return view.isMaterialized() && view.populated() && !trial;
    }

    public Scope scope() {
        return scope;
    }

    public Spec spec() {
        return scope.spec();
    }

    public HelperSchema helpers() {
        return scope.helpers();
    }

    public Map<String, String> userSettings() {
        return Objects.requireNonNullElse(
                scope.origin().userSettings(), catalog.server().userSettings());
    }

    /** Has the rest of a transaction read printed definitions just as they were meant. */
    public String definitionPath() {
        return "SET LOCAL search_path = " + catalog.server().definitionPath();
    }

    public Catalog catalog() {
        return catalog;
    }

    public Replays replays() {
        return replays;
    }

    public Side live() {
        return scope.live();
    }

    public List<Twin> twins() {
        return twins;
    }

    /** The column that the migration is about, as it is, or as it will be once it is added. */
    public Column subject() {
        return keyTable()
                .findColumn(scope.column())
                .orElseGet(() -> Column.plain(scope.column(), keyTable().lastColumnNumber() + 1, scope.newType()));
    }

    /** Whether the swap replaces whole tables, and so adds no column to any. */
    public boolean replacesTables() {
        return twins.stream().anyMatch(Twin::isInPlace);
    }

    public Relation keyTable() {
        return catalog.relation(scope.key().table());
    }

    /** The tables that change: the key's first, and each parent before its children. */
    public List<Relation> tables() {
        return tables;
    }

    /** Those of {@link #tables} that inherit from none of the others. */
    public List<Relation> roots() {
        return tables.stream()
                .filter(table -> table.parents().stream().noneMatch(twinsByTable::containsKey))
                .toList();
    }

    /** The topmost of {@link #tables} above a table. */
    public Relation rootOf(Relation table) {
        return table.parents().stream()
                .filter(twinsByTable::containsKey)
                .findFirst()
                .map(parent -> rootOf(catalog.relation(parent)))
                .orElse(table);
    }

    public List<Relation> leaves() {
        return tables.stream().filter(Relation::storesRows).toList();
    }

    public List<Twin> twinsOn(Relation table) {
        return twinsByTable.getOrDefault(table.oid(), List.of());
    }

    public Optional<Twin> twin(long table, String column) {
        return twinsByTable.getOrDefault(table, List.of()).stream()
                .filter(twin -> twin.name().equals(column))
                .findFirst();
    }

    /** Empty where only columns that refer to the key change. */
    public Optional<Twin> keyTwin() {
        return twin(scope.key().table(), scope.key().name());
    }

    public Relation tableOf(Twin twin) {
        return catalog.relation(twin.table());
    }

    public Column columnOf(Twin twin) {
        return tableOf(twin).column(twin.name());
    }

    /** The twin's column on the given side, if it exists and is the shadow now. */
    public Optional<Column> shadowOf(Twin twin, Side side) {
        return side == live()
                ? Optional.empty()
                : tableOf(twin).findColumn(twin.half(side).shadowName());
    }

    /** The same column's twin in the parent table. DDL on a column goes to the topmost table that has it. */
    public Optional<Twin> parentOf(Twin twin) {
        return tableOf(twin).parents().stream()
                .flatMap(parent -> twin(parent, twin.name()).stream())
                .findFirst();
    }

    public Twin topOf(Twin twin) {
        return parentOf(twin).map(this::topOf).orElse(twin);
    }

    public boolean isKey(Twin twin) {
        return scope.keys().contains(topOf(twin).column()) || scope.keys().contains(twin.column());
    }

    public DurableId idOf(Relation table) {
        return twinsOn(table).stream().findFirst().map(Twin::tableId).orElseGet(() -> DurableId.of(table.name()));
    }

    /** Changes with the set of columns that change in a table. */
    public DurableId idOfTwins(Relation table) {
        return idOf(table)
                .part(twinsOn(table).stream()
                        .map(twin -> twin.id().text())
                        .sorted()
                        .collect(Collectors.joining(" ")));
    }

    /** The qualified name of a helper that serves the whole migration. */
    public String routine(String word) {
        return twins().get(0).routine(word);
    }

    /** The table in which the row guards note a table that has a row out of step. */
    public String outOfStep() {
        return routine("out_of_step");
    }

    public Set<String> routineIds() {
        Set<String> ids = new TreeSet<>(scope.routineIds());
        scope.twins().forEach(twin -> ids.add(twin.routineId().text()));
        return ids;
    }

    public String keyType(Side side) {
        return side == Side.OLD ? scope.oldBaseType() : scope.newType();
    }

    public Optional<String> timeColumn() {
        return scope.timeColumn();
    }

    public boolean hasViewSchemas() {
        return !scope.viewSchemas().isEmpty();
    }

    /** Whether a view stays on what it reads through a swap. Nobody can make another session's temporary one again. */
    public boolean isBound(Relation view) {
        return scope.boundSchemas().contains(view.schema()) || (live() == Side.NEW && view.isTemporary());
    }

    public boolean isPolymorphic(Twin twin) {
        return ChangingColumns.keepsType(scope, topOf(twin).column(), twin.old().baseType());
    }

    public boolean holdsArrays(Twin twin) {
        return ChangingColumns.holdsArrays(scope, twin.old().baseType());
    }

    public Optional<String> condition(Twin twin) {
        return scope.references().getOrDefault(topOf(twin).column(), Optional.empty());
    }

    /** Whether no valid foreign key ties the column, or one that it refers to, to the key. */
    public boolean mayHaveOrphans(Twin twin) {
        return mayHaveOrphans(twin, new HashSet<>());
    }

    private boolean mayHaveOrphans(Twin twin, Set<Twin> seen) {
        return !isKey(twin)
                && (!seen.add(twin)
                        || catalog.foreignKeysFrom(tableOf(twin)).stream()
                                .filter(key -> key.valid() && key.columns().equals(List.of(twin.name())))
                                .flatMap(key -> twin(
                                        key.referencedTable(),
                                        key.referencedColumns().get(0))
                                        .stream())
                                .allMatch(parent -> mayHaveOrphans(parent, seen)));
    }

    public Optional<Sequence> sequenceOwnedBy(Twin twin) {
        return catalog.sequences().stream()
                .filter(sequence -> topOf(twin).column().equals(sequence.ownedBy()))
                .findFirst();
    }

    /** Whether an object was built by hand on shadow columns that are taken over, and so counts as a helper. */
    public boolean adopts(String systemCatalog, long oid) {
        return spec().adopt()
                && live() == Side.OLD
                && List.of("pg_class", "pg_constraint").contains(systemCatalog)
                && catalog.shadowDependents().stream()
                        .anyMatch(dependent ->
                                dependent.oid() == oid && dependent.catalog().equals(systemCatalog));
    }

    public String describe(Twin twin) {
        return tableOf(twin).describe(twin.name());
    }

    /** Whether an object depends on a column that changes, or on something else that does. */
    public boolean affects(String systemCatalog, long oid) {
        return affected.contains(systemCatalog + oid) && !adopts(systemCatalog, oid);
    }

    /** The users' own triggers, rules and policies on a relation. */
    public List<Attachment> userAttachmentsOn(Relation relation) {
        return catalog.attachmentsOn(relation).stream()
                .filter(attachment -> !DurableId.isHelper(attachment.name()))
                .toList();
    }

    /**
     * An object's definition for one side. PostgreSQL respells a definition for a new type, adding casts that would
     * stay on the way back, so an object that is unchanged since cutover goes back to its original text.
     */
    public String textFor(Side side, String object, String current) {
        return side == Side.NEW
                ? replays.plainer().getOrDefault(current, current)
                : original(side, object, current).orElse(current);
    }

    public Optional<String> original(Side side, String object, String current) {
        return side == Side.OLD && live() == Side.NEW
                ? Optional.ofNullable(scope.originals().get(originalKey(object, current)))
                : Optional.empty();
    }

    public static String originalKey(String object, String newText) {
        return object + "\n" + newText;
    }

    public List<Retype> retypes(Relation table, Side to) {
        List<Retype> retypes = new ArrayList<>();
        for (Twin twin : twinsOn(table)) {
            Twin.Half incoming = twin.half(to);
            Twin.Half outgoing = twin.half(to.other());
            String type = shadowOf(twin, to)
                    .or(() -> to == live() ? Optional.of(columnOf(twin)) : Optional.empty())
                    .map(Column::declaration)
                    .orElse(incoming.type());
            retypes.add(new Retype(
                    twin.name(),
                    type,
                    incoming.shadowName(),
                    outgoing.shadowName(),
                    outgoing.type(),
                    to == Side.OLD,
                    twin.isInPlace()));
        }
        return retypes;
    }
}
