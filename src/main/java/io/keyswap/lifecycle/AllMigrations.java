package io.keyswap.lifecycle;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.conversion.IntegerType;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Selection;
import io.keyswap.model.Spec;
import io.keyswap.model.Status;
import io.keyswap.survey.KeyFamilies;
import io.keyswap.survey.KeyFamilies.Family;
import io.keyswap.survey.SelectedPart;
import io.keyswap.survey.StoredScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The migrations that a selection stands for. */
public final class AllMigrations {
    private final Command command;
    private final SelectedPart part;

    public AllMigrations(Command command, Selection selection) {
        this.command = command;
        part = new SelectedPart(command.session(), selection);
    }

    public List<Status> underWay() {
        return command.inEveryLedger(() -> unfinished()
                .filter(migration -> isSelected(new StoredScope(command.ledger(), migration).columns()))
                .map(new Statuses(command)::of)
                .toList());
    }

    /** Those that are under way keep their keys, so that the same request resumes them. */
    public List<Spec> widening(String to, List<Reference> references) {
        String type = new Lookup(command.session()).type(to).name();
        if (IntegerType.of(type).isEmpty()) {
            throw KeyswapException.usage("--all widens integer keys, so it cannot change them to " + type
                    + ". Give --to bigint, or name one table.");
        }
        List<StoredScope.Columns> begun = command.inEveryLedger(() -> unfinished()
                .filter(migration -> widens(migration, type))
                .map(migration -> new StoredScope(command.ledger(), migration).columns())
                .toList());
        List<Family> families = new ArrayList<>(begun.stream()
                .filter(this::isSelected)
                .map(columns -> new Family(
                        columns.keys(),
                        List.of(),
                        columns.all().stream().map(ColumnName::table).collect(Collectors.toSet())))
                .toList());
        Set<ColumnName> taken =
                begun.stream().flatMap(columns -> columns.all().stream()).collect(Collectors.toSet());
        Map<Boolean, List<Family>> found = new KeyFamilies(command, part, type)
                .find(taken, references).stream().collect(Collectors.partitioningBy(family -> family.keys()
                        .isEmpty()));
        families.addAll(Objects.requireNonNull(found.get(false)));
        Objects.requireNonNull(found.get(true)).forEach(loose -> place(loose, families));
        Map<Long, Relation> tables = new CatalogReader(command.session())
                .relations(families.stream()
                        .flatMap(family -> family.keys().stream())
                        .map(ColumnName::table)
                        .toList());
        return families.stream().map(family -> spec(family, tables).to(to)).toList();
    }

    /** A column that is widened needs nothing of its key, so any migration can take it. The last starts latest. */
    private void place(Family references, List<Family> families) {
        if (families.isEmpty()) {
            command.tell(listener -> listener.notice("No key has to change, so --reference "
                    + references.references().get(0).column()
                    + " is not used. To widen that column alone, name its key's table in place of --all."));
            return;
        }
        int host = IntStream.range(0, families.size())
                .filter(place -> families.get(place).meets(references))
                .findFirst()
                .orElse(families.size() - 1);
        families.set(host, families.get(host).with(references));
    }

    private static Spec spec(Family family, Map<Long, Relation> tables) {
        List<String> keys = family.keys().stream()
                .map(key -> Objects.requireNonNull(tables.get(key.table())).describe(key.name()))
                .toList();
        String table =
                Objects.requireNonNull(tables.get(family.keys().get(0).table())).sql();
        Spec spec = Spec.table(table)
                .column(keys.get(0).substring(table.length() + 1))
                .alongWith(keys.subList(1, keys.size()));
        for (Reference reference : family.references()) {
            spec = spec.reference(reference);
        }
        return spec;
    }

    private Stream<Migration> unfinished() {
        return command.migrations().stream()
                .filter(migration -> !migration.state().isEnded());
    }

    private static boolean widens(Migration migration, String type) {
        Spec spec = migration.spec();
        return StoredScope.origin(migration).newType().equals(type)
                && Stream.of(spec.generate(), spec.using(), spec.addColumn()).allMatch(Optional::isEmpty);
    }

    private boolean isSelected(StoredScope.Columns columns) {
        return columns.keyTables().stream().anyMatch(part::hasKeysOf)
                && columns.all().stream().noneMatch(part::excludes);
    }
}
