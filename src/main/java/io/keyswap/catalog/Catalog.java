package io.keyswap.catalog;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that the catalog says about a key's closure, at one moment, with look-ups by table. */
public final class Catalog {
    /** A query, and the value that it keeps giving until DDL makes this catalog stale. */
    public record Signature(String query, String value) {}

    private final Server server;
    private final Managed managed;
    private final Map<Long, Relation> relations;
    private final List<Dependent> dependents;
    private final List<Dependent> shadowDependents;
    private final List<Index> indexes;
    private final List<ForeignKey> foreignKeys;
    private final List<Check> checks;
    private final List<Statistics> statistics;
    private final List<Attachment> attachments;
    private final List<Sequence> sequences;
    private final List<Publication> publications;
    private final List<SchemaObject> viewSchemaObjects;
    private final RoutineReader.Result routines;
    private final Signature signature;
    private final Map<Long, List<Index>> indexesByTable;
    private final Map<Long, List<Check>> checksByTable;
    private final Map<Long, List<ForeignKey>> foreignKeysByTable;
    private final Map<Long, List<Attachment>> attachmentsByRelation;
    private final Map<Long, List<Relation>> children = new HashMap<>();

    Catalog(
            Server server,
            Managed managed,
            Map<Long, Relation> relations,
            List<Dependent> dependents,
            List<Dependent> shadowDependents,
            List<Index> indexes,
            List<ForeignKey> foreignKeys,
            List<Check> checks,
            List<Statistics> statistics,
            List<Attachment> attachments,
            List<Sequence> sequences,
            List<Publication> publications,
            List<SchemaObject> viewSchemaObjects,
            RoutineReader.Result routines,
            Signature signature) {
        this.server = server;
        this.managed = managed;
        this.relations = relations;
        this.dependents = dependents;
        this.shadowDependents = shadowDependents;
        this.indexes = indexes;
        this.foreignKeys = foreignKeys;
        this.checks = checks;
        this.statistics = statistics;
        this.attachments = attachments;
        this.sequences = sequences;
        this.publications = publications;
        this.viewSchemaObjects = viewSchemaObjects;
        this.routines = routines;
        this.signature = signature;
        indexesByTable = indexes.stream().collect(Collectors.groupingBy(Index::table));
        checksByTable = checks.stream().collect(Collectors.groupingBy(Check::table));
        foreignKeysByTable = foreignKeys.stream().collect(Collectors.groupingBy(ForeignKey::table));
        attachmentsByRelation = attachments.stream().collect(Collectors.groupingBy(Attachment::relation));
        for (Relation child : relations.values()) {
            child.parents().forEach(parent -> children.computeIfAbsent(parent, none -> new ArrayList<>())
                    .add(child));
        }
    }

    public Server server() {
        return server;
    }

    /** Those of the closure's tables that an extension manages. */
    public Managed managed() {
        return managed;
    }

    /** The closure's tables, the views above them, their sequences and their foreign keys' other ends. */
    public Map<Long, Relation> relations() {
        return relations;
    }

    /** What depends on the live columns that change. */
    public List<Dependent> dependents() {
        return dependents;
    }

    /** What depends on their shadows. */
    public List<Dependent> shadowDependents() {
        return shadowDependents;
    }

    public List<Index> indexes() {
        return indexes;
    }

    public List<ForeignKey> foreignKeys() {
        return foreignKeys;
    }

    public List<Check> checks() {
        return checks;
    }

    public List<Statistics> statistics() {
        return statistics;
    }

    public List<Attachment> attachments() {
        return attachments;
    }

    public List<Sequence> sequences() {
        return sequences;
    }

    public List<Publication> publications() {
        return publications;
    }

    /** What the schemas of views hold besides views. */
    public List<SchemaObject> viewSchemaObjects() {
        return viewSchemaObjects;
    }

    /** Those through which rows of the closure's tables and views may pass. */
    public List<Routine> routines() {
        return routines.reached().stream().map(RoutineReader.Reached::routine).toList();
    }

    public RoutineReader.Result routineSearch() {
        return routines;
    }

    public Signature signature() {
        return signature;
    }

    public Relation relation(long oid) {
        return Objects.requireNonNull(relations.get(oid), () -> "relation " + oid);
    }

    public List<Index> indexesOn(Relation relation) {
        return on(indexesByTable, relation);
    }

    public List<Attachment> attachmentsOn(Relation relation) {
        return on(attachmentsByRelation, relation);
    }

    public List<Check> checksOn(Relation relation) {
        return on(checksByTable, relation);
    }

    public List<ForeignKey> foreignKeysFrom(Relation relation) {
        return on(foreignKeysByTable, relation);
    }

    public List<Relation> childrenOf(Relation relation) {
        return on(children, relation);
    }

    public boolean hasParentOrChild(Relation table) {
        return !table.parents().isEmpty() || !childrenOf(table).isEmpty();
    }

    /** A table and all below it, each parent before its children. */
    public List<Relation> family(Relation root) {
        Stream<Relation> below = childrenOf(root).stream().flatMap(child -> family(child).stream());
        return Stream.concat(Stream.of(root), below).distinct().toList();
    }

    private static <T> List<T> on(Map<Long, List<T>> groups, Relation relation) {
        return List.copyOf(groups.getOrDefault(relation.oid(), List.of()));
    }
}
