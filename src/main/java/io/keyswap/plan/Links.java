package io.keyswap.plan;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.Conversion;
import io.keyswap.conversion.TextToUuid;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The link of every twin. */
final class Links {
    private final Job job;
    private final Sync sync;

    Links(Job job) {
        this.job = job;
        sync = job.spec().generate().isPresent()
                ? new Generated(job)
                : new Computed(job, Members.conversion(job.scope(), job::routine));
    }

    Sync sync() {
        return sync;
    }

    Optional<Generated> generated() {
        return sync instanceof Generated generated ? Optional.of(generated) : Optional.empty();
    }

    Optional<Conversion> conversion() {
        return sync instanceof Computed computed ? Optional.of(computed.conversion()) : Optional.empty();
    }

    Link of(Twin twin) {
        return job.isPolymorphic(twin)
                ? polymorphic(twin)
                : sync.link(twin, twin.old().baseType());
    }

    Polymorphic polymorphic(Twin twin) {
        return new Polymorphic(job, sync.link(twin, job.scope().oldBaseType()));
    }

    /** The key first, because a row may refer to itself. */
    List<Link> on(Relation table) {
        return job.twinsOn(table).stream()
                .sorted(Comparator.comparing(twin -> !job.isKey(twin)))
                .map(this::of)
                .toList();
    }

    List<Step> install() {
        List<Step> steps = new ArrayList<>(conversionFunctions());
        steps.addAll(sync.install());
        return steps;
    }

    /** The functions that need no shadow column. */
    List<Step> conversionFunctions() {
        List<Step> steps = new ArrayList<>();
        List<String> oldTypes = Stream.concat(
                        Stream.of(job.scope().oldBaseType()),
                        job.twins().stream().map(twin -> twin.old().baseType()))
                .distinct()
                .toList();
        conversion()
                .map(conversion -> conversion.functions(oldTypes, job.userSettings()))
                .filter(functions -> !functions.isEmpty())
                .ifPresent(functions -> steps.add(job.helpers()
                        .create("Create the conversion's functions", job.idOf(job.keyTable()), List.of(), functions)));
        for (Twin twin : job.twins()) {
            if (job.isPolymorphic(twin) && job.parentOf(twin).isEmpty()) {
                steps.addAll(Helper.step(
                        job,
                        "Create the condition for " + job.describe(twin),
                        twin.tableId(),
                        polymorphic(twin).functions()));
            }
        }
        return steps;
    }

    /** The function of a trigger that notes deleted keys, for the table that needs one. */
    Optional<Helper> keyDeletion(ColumnList columns, Side shadow, String name) {
        return generated()
                .filter(generated -> columns.table().oid() == job.scope().key().table())
                .map(generated -> generated.reservations().keepDeleted(columns, shadow, name));
    }

    /** Converts a column of a view from one type to another: as a key where it has a key's types, else by a cast. */
    String convert(String value, Column from, Column to, Side side) {
        if (from.type().equals(to.type())) {
            return value;
        }
        String oldType = (side == Side.NEW ? from : to).baseType();
        String newType = (side == Side.NEW ? to : from).baseType();
        if (isKeyPair(oldType, newType)) {
            return "(" + sync.convert(value, side, oldType) + ")::" + to.type();
        }
        String oldElement = oldType.replace("[]", "");
        if (isKeyPair(oldElement, newType.replace("[]", ""))) {
            return "CASE WHEN %1$s IS NOT NULL THEN ARRAY(SELECT %2$s FROM unnest(%1$s) element)::%3$s END"
                    .formatted(value, sync.convert("element", side, oldElement), to.type());
        }
        return value + "::" + to.type();
    }

    private boolean isKeyPair(String oldType, String newType) {
        return withoutLength(newType).equals(withoutLength(job.scope().newType()))
                && job.twins().stream()
                        .map(twin -> twin.old().baseType())
                        .anyMatch(type ->
                                type.equals(oldType) || (TextToUuid.isText(type) && TextToUuid.isText(oldType)));
    }

    private static String withoutLength(String type) {
        return type.replaceFirst("\\(.*\\)", "");
    }
}
