package io.keyswap.survey;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Columns that look as if they held the key, and that no foreign key ties to it. */
public record LikelyReferences(Session session, Job job) {
    public void inspect(Findings findings) {
        new CatalogReader(session)
                .lookalikes(likelyNames(), likelyTypes()).stream()
                        .filter(column ->
                                !job.scope().closure().contains(new ColumnName(column.table(), column.name())))
                        .forEach(column -> findings.warn(
                                Code.LIKELY_REFERENCE,
                                column.sql(),
                                column.sql()
                                        + " looks as if it held this key, but has no foreign key and will not change.",
                                "If it does, add --reference " + ShellWord.of(column.sql()) + "."));
    }

    /** Names, in lower case and without underscores, that a column has when it refers to the key. */
    private Set<String> likelyNames() {
        String table = job.keyTable().name().toLowerCase(Locale.ROOT).replace("_", "");
        String column = job.scope().key().name().toLowerCase(Locale.ROOT).replace("_", "");
        Set<String> names = new TreeSet<>();
        Stream.of(table, table.replaceFirst("s$", ""), table.replaceFirst("es$", ""), table.replaceFirst("ies$", "y"))
                .forEach(stem -> names.addAll(List.of(stem + "id", stem + column)));
        if (column.length() > "uuid".length()) {
            names.add(column);
        }
        return names;
    }

    private List<String> likelyTypes() {
        String type = job.scope().oldBaseType();
        if (IntegerType.of(type).isPresent()) {
            return ChangingColumns.widens(job.scope())
                    ? List.of("smallint", "integer")
                    : List.of("smallint", "integer", "bigint");
        }
        return TextToUuid.isText(type) ? List.of("text", "character varying", "character") : List.of(type);
    }
}
