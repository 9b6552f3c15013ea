package io.keyswap.rule.framework;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.NamedTable;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Recognises frameworks by their own tables, and gives the recipe of each.
 *
 * @param shadowOf the column that the strategy adds beside one that changes, if it adds one
 */
public record FrameworkRules(Job job, Function<ColumnName, Optional<String>> shadowOf) {
    /** @param tablesNamed finds the tables that have any of some names in lower case */
    public void inspect(Function<List<String>, List<NamedTable>> tablesNamed, Findings findings) {
        if (job.twins().isEmpty()) {
            return;
        }
        KeyChange change = new KeyChange(job, shadowOf);
        Map<Framework, NamedTable> found = recognise(tablesNamed.apply(Stream.of(Framework.values())
                .flatMap(framework -> framework.markers().stream())
                .map(Marker::name)
                .toList()));
        found.forEach((framework, table) -> {
            Recipe recipe = new Recipe();
            framework.advise(change, recipe);
            findings.add(recipe.finding(table.sql(), framework.title()));
        });
        if (job.hasViewSchemas() && !found.isEmpty()) {
            warnOfViews(found.keySet(), findings);
        }
        new RowLockRules(change).inspect(found.keySet(), findings);
    }

    private Map<Framework, NamedTable> recognise(List<NamedTable> tables) {
        Set<String> schemas = Stream.concat(
                        Stream.of("public"), job.tables().stream().map(Relation::schema))
                .collect(Collectors.toSet());
        Map<Framework, NamedTable> found = new EnumMap<>(Framework.class);
        for (Framework framework : Framework.values()) {
            framework.markers().stream()
                    .flatMap(marker -> tables.stream().filter(table -> marker.matches(table, schemas)))
                    .findFirst()
                    .ifPresent(table -> found.put(framework, table));
        }
        return found;
    }

    private void warnOfViews(Set<Framework> frameworks, Findings findings) {
        String schemas = String.join(" or ", job.scope().viewSchemas());
        String troubles = frameworks.stream()
                .flatMap(framework -> framework.troubleWithViews().stream())
                .map(trouble -> trouble + ". ")
                .collect(Collectors.joining());
        findings.warn(
                Code.VIEW_SCHEMA,
                job.keyTable().sql(),
                troubles + "A schema migration with " + schemas
                        + " first on its search path puts new tables there, which stops finalize and abort.",
                (troubles.isEmpty() ? "Run" : "Keep that application on the tables, and run")
                        + " schema migrations with the usual search path.");
    }
}
