package io.keyswap.catalog;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * All that the catalog says about a key's closure, at one moment.
 *
 * @param relations the closure's tables, the views above them, their sequences and their foreign keys' other ends
 * @param dependents what depends on the live columns that change
 * @param shadowDependents what depends on their shadows
 */
public record Catalog(
        Server server,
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
        List<Routine> routines,
        Signature signature) {
    /** A query, and the value that it keeps giving until DDL makes this catalog stale. */
    public record Signature(String query, String value) {}

    public Relation relation(long oid) {
        return Objects.requireNonNull(relations.get(oid), () -> "relation " + oid);
    }

    public List<Index> indexesOn(Relation relation) {
        return indexes.stream().filter(index -> index.table() == relation.oid()).toList();
    }

    public List<Attachment> attachmentsOn(Relation relation) {
        return attachments.stream()
                .filter(attachment -> attachment.relation() == relation.oid())
                .toList();
    }

    public List<Check> checksOn(Relation relation) {
        return checks.stream().filter(check -> check.table() == relation.oid()).toList();
    }

    /** A table and all below it, each parent before its children. */
    public List<Relation> family(Relation root) {
        Stream<Relation> below = relations.values().stream()
                .filter(relation -> relation.parents().contains(root.oid()))
                .flatMap(child -> family(child).stream());
        return Stream.concat(Stream.of(root), below).distinct().toList();
    }
}
