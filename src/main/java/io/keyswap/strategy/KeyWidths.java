package io.keyswap.strategy;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.IntegerType;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;

/** About how many bytes a key takes in a row and in an index, with its padding. */
public record KeyWidths(Job job) {
    private static final int UUID_BYTES = 16;
    private static final int UUID_LETTERS = 36;
    private static final int INDEX_ENTRY_HEADER = 12;

    public int fresh(Twin twin) {
        String type = twin.fresh().type();
        if (IntegerType.of(type).isPresent()) {
            return Long.BYTES;
        }
        int letters = job.isPolymorphic(twin)
                ? UUID_LETTERS
                : job.spec().generate().map(Format::parse).map(Format::length).orElse(15);
        return type.equals("uuid") ? UUID_BYTES : ofText(letters);
    }

    /** What the rows of a table gain when the new keys replace the old. It is negative from text to uuid. */
    public long growth(Relation table) {
        return table.rows()
                * job.twinsOn(table).stream()
                        .mapToInt(twin -> fresh(twin) - old(twin))
                        .sum();
    }

    /** The size of an index when it is built on the new keys. */
    public long rebuilt(Relation table, Index index) {
        long before = INDEX_ENTRY_HEADER;
        long after = INDEX_ENTRY_HEADER;
        for (String column : index.keyColumns()) {
            before += job.twin(table.oid(), column).map(this::old).orElse(Long.BYTES);
            after += job.twin(table.oid(), column).map(this::fresh).orElse(Long.BYTES);
        }
        return index.bytes() * after / before;
    }

    private int old(Twin twin) {
        String type = twin.old().baseType();
        if (IntegerType.of(type).isPresent()) {
            return Long.BYTES;
        }
        if (type.equals("uuid")) {
            return UUID_BYTES;
        }
        return twin.fresh().type().equals("uuid") && job.spec().generate().isEmpty()
                ? ofText(UUID_LETTERS + job.spec().stripPrefix().orElse("").length())
                : fresh(twin);
    }

    private static int ofText(int letters) {
        return (letters + Long.BYTES) / Long.BYTES * Long.BYTES;
    }
}
