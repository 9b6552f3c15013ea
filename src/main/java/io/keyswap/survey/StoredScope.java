package io.keyswap.survey;

import static io.keyswap.step.Statements.alter;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.Member;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Origin;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Moves a migration's scope into the ledger and back, following tables and columns that were renamed meanwhile. */
public final class StoredScope {
    /** The ledger stores it, so the components are a format. */
    record StoredTwin(String tableId, String routineId, String id, Twin.Half old, Twin.Half fresh) {
        Twin.Half half(Side side) {
            return side == Side.OLD ? old : fresh;
        }
    }

    /** The columns of a migration that still exist. */
    public record Columns(List<ColumnName> keys, List<Relation> keyTables, List<ColumnName> all) {}

    private final Migration migration;
    private final HelperSchema helpers;
    private final List<Member> members;
    private final Map<Long, Relation> tables;
    private final Map<ColumnName, StoredTwin> twins = new HashMap<>();
    private final Side live;
    private final Set<String> renames = new LinkedHashSet<>();

    public StoredScope(Ledger ledger, Migration migration) {
        this.migration = migration;
        helpers = new HelperSchema(ledger.schema());
        members = ledger.members(migration.id());
        tables = new CatalogReader(ledger.session())
                .relations(members.stream().map(Member::table).toList());
        live = migration.state().isNewKeyLive() ? Side.NEW : Side.OLD;
        having(Member.Role.TWIN)
                .forEach(member -> twins.put(new ColumnName(member.table(), member.name()), stored(member)));
    }

    public static Origin origin(Migration migration) {
        return Json.read(migration.origin(), Origin.class);
    }

    static Set<String> durableIds(List<Member> members) {
        return storedTwins(members)
                .flatMap(twin -> Stream.of(twin.tableId(), twin.routineId()))
                .collect(Collectors.toSet());
    }

    public static List<Member> membersOf(Job job) {
        Scope scope = job.scope();
        List<Member> members = new ArrayList<>();
        scope.keys().forEach(key -> members.add(member(job, Member.Role.KEY, key, null)));
        scope.timeColumn()
                .ifPresent(name -> members.add(
                        member(job, Member.Role.TIME, new ColumnName(scope.key().table(), name), null)));
        scope.references()
                .forEach((column, when) -> members.add(member(job, Member.Role.REFERENCE, column, when.orElse(null))));
        for (Twin twin : job.twins()) {
            StoredTwin stored = new StoredTwin(
                    twin.tableId().text(), twin.routineId().text(), twin.id().text(), twin.old(), twin.fresh());
            members.add(member(job, Member.Role.TWIN, twin.column(), Json.write(stored)));
        }
        job.keyTable()
                .findColumn(scope.column())
                .filter(column -> scope.spec().addColumn().isPresent())
                .ifPresent(id -> members.add(
                        member(job, Member.Role.ID, new ColumnName(scope.key().table(), id.name()), null)));
        return members;
    }

    private static Member member(Job job, Member.Role role, ColumnName column, @Nullable String detail) {
        Relation table = job.catalog().relation(column.table());
        return new Member(
                role,
                table.oid(),
                table.oid(),
                table.sql(),
                column.name(),
                table.column(column.name()).number(),
                detail);
    }

    public List<Member> members() {
        return members;
    }

    /** What the names of the helpers start with. The first is that of the first key's table, if that changes. */
    public static Set<String> routineIds(List<Member> members) {
        Optional<Member> key = members.stream()
                .filter(member -> member.role() == Member.Role.KEY)
                .findFirst();
        Stream<Member> keyFirst = members.stream().sorted(Comparator.comparing(member -> key.filter(
                        first -> first.table() == member.table() && first.name().equals(member.name()))
                .isEmpty()));
        return storedTwins(keyFirst.toList())
                .map(StoredTwin::routineId)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * The members of a job, and those that were dropped meanwhile, whose helpers have yet to go. The first key and the first
     * twin keep their places, since the helpers that all tables share are named after them.
     */
    public List<Member> membersNow(Job job) {
        Stream<Member> firstKey =
                having(Member.Role.KEY).limit(1).filter(key -> column(key).isEmpty());
        Optional<String> first = routineIds(members).stream().findFirst();
        Map<Boolean, List<Member>> byRole = Stream.of(firstKey, membersOf(job).stream(), dropped())
                .flatMap(some -> some)
                .collect(Collectors.partitioningBy(member -> member.role() == Member.Role.TWIN));
        return Stream.concat(
                        byRole.getOrDefault(false, List.of()).stream(),
                        byRole.getOrDefault(true, List.of()).stream()
                                .sorted(Comparator.comparing(twin ->
                                        !first.equals(Optional.of(stored(twin).routineId())))))
                .toList();
    }

    /** The steps that drop shadows whose live column someone has dropped. */
    public List<Ddl> strays() {
        List<Ddl> steps = new ArrayList<>();
        for (Member member :
                dropped().filter(gone -> tables.containsKey(gone.table())).toList()) {
            Relation table = Objects.requireNonNull(tables.get(member.table()));
            Arrays.stream(Side.values())
                    .map(stored(member)::half)
                    .flatMap(half ->
                            numbered(table, half.number())
                                    .filter(column -> column.name().equals(half.shadowName()))
                                    .stream())
                    .filter(column -> column.inheritedFrom() == 0)
                    .forEach(column -> steps.add(Ddl.transaction(
                            "Drop " + table.describe(column.name()),
                            null,
                            Lock.exclusive(List.of(table)),
                            List.of(alter(table) + "DROP IF EXISTS " + Sql.name(column.name()) + ", DROP IF EXISTS "
                                    + Twin.ROW_MARK))));
        }
        return steps;
    }

    /** The steps that take the helpers and the shadows from the tables that are left, once every key's table is gone. */
    public List<Ddl> abandon() {
        List<Ddl> steps = new ArrayList<>();
        for (Relation table : tables.values()) {
            List<String> shadows = new ArrayList<>(List.of(Twin.ROW_MARK));
            having(Member.Role.TWIN)
                    .filter(member -> member.table() == table.oid())
                    .forEach(member ->
                            shadows.add(stored(member).half(live.other()).shadowName()));
            steps.add(Ddl.transaction(
                    "Drop the helpers from " + table.sql(),
                    null,
                    Lock.exclusive(List.of(table)),
                    List.of(Statements.block(Sql.fill(
                            "steps/drop-abandoned.sql",
                            Map.of(
                                    "table", Sql.regclass(table.sql()),
                                    "helper", Sql.literal(DurableId.HELPER),
                                    "shadows", Sql.literal(Sql.array(shadows))))))));
        }
        return steps;
    }

    /** The columns like this migration's shadows in tables that are not part of it, as TABLE.COLUMN. */
    public List<String> leftShadows(Session session) {
        record Shadow(String live, String shadow, String type) {}
        List<Shadow> shadows = new ArrayList<>();
        having(Member.Role.TWIN).forEach(member -> {
            Stream.of(Side.values())
                    .map(stored(member)::half)
                    .forEach(half -> shadows.add(new Shadow(member.name(), half.shadowName(), half.type())));
            shadows.add(new Shadow(member.name(), Twin.ROW_MARK, "boolean"));
        });
        return session.column(Sql.file("catalog/left-shadows.sql"), Json.write(shadows), Sql.array(tables.keySet()));
    }

    /** The step that renames each shadow which a routine, deployed since it was added, declares a name like. */
    public Optional<Ddl> renameCaptured(Ledger ledger) {
        Side shadow = live.other();
        Map<String, Boolean> words = new CatalogReader(ledger.session())
                .routineWords(twins.values().stream()
                        .map(twin -> twin.half(shadow).shadowName())
                        .collect(Collectors.toSet()));
        List<Relation> locked = new ArrayList<>();
        List<String> statements = new ArrayList<>();
        List<Member> changed = new ArrayList<>(members);
        for (Member member : having(Member.Role.TWIN).toList()) {
            StoredTwin twin = stored(member);
            Twin.Half half = twin.half(shadow);
            Optional.ofNullable(tables.get(member.table()))
                    .filter(table -> words.getOrDefault(half.shadowName(), false))
                    .ifPresent(table -> table.findColumn(half.shadowName()).ifPresent(column -> {
                        locked.add(table);
                        if (column.inheritedFrom() == 0) {
                            statements.add("ALTER TABLE " + table.sql() + " RENAME " + Sql.name(column.name()) + " TO "
                                    + Sql.name(half.renamed().shadowName()));
                        }
                        StoredTwin now = new StoredTwin(
                                twin.tableId(),
                                twin.routineId(),
                                twin.id(),
                                shadow == Side.OLD ? half.renamed() : twin.old(),
                                shadow == Side.NEW ? half.renamed() : twin.fresh());
                        changed.set(
                                members.indexOf(member),
                                new Member(
                                        member.role(),
                                        member.table(),
                                        member.seenAs(),
                                        member.tableName(),
                                        member.name(),
                                        member.number(),
                                        Json.write(now)));
                    }));
        }
        statements.addAll(ledger.membersSql(migration.id(), changed));
        return locked.isEmpty()
                ? Optional.empty()
                : Optional.of(Ddl.transaction(
                        "Rename the shadow columns that a function confuses with its own variables",
                        null,
                        Lock.exclusive(locked),
                        statements));
    }

    private Stream<Member> dropped() {
        return having(Member.Role.TWIN).filter(member -> column(member).isEmpty());
    }

    /** A sentence for each table and column that has been renamed. */
    public List<String> renames() {
        members.forEach(this::column);
        return List.copyOf(renames);
    }

    public Scope scope() {
        Map<ColumnName, Optional<String>> references = new LinkedHashMap<>();
        having(Member.Role.REFERENCE).forEach(member -> column(member)
                .ifPresent(column -> references.put(column, Optional.ofNullable(member.detail()))));
        return new Scope(
                migration.spec(),
                origin(migration),
                helpers,
                keys(),
                columnName(),
                column(Member.Role.TIME).map(ColumnName::name),
                live,
                List.of(),
                references,
                having(Member.Role.TWIN)
                        .flatMap(member -> twin(member).stream())
                        .toList(),
                routineIds(members),
                migration.originals());
    }

    private List<ColumnName> keys() {
        if (existing(having(Member.Role.KEY)).isEmpty()) {
            throw KeyswapException.refused("The key column of " + migration.tableName()
                    + " is gone, so its migration cannot go on. Drop its shadow columns and triggers by hand.");
        }
        return existing(having(Member.Role.KEY));
    }

    /** The keys that still exist, as TABLE.COLUMN. */
    public List<String> keyNames() {
        return existing(having(Member.Role.KEY)).stream()
                .map(key -> table(key).describe(key.name()))
                .toList();
    }

    public Columns columns() {
        List<ColumnName> keys = existing(having(Member.Role.KEY));
        return new Columns(keys, keys.stream().map(this::table).toList(), existing(members.stream()));
    }

    private List<ColumnName> existing(Stream<Member> some) {
        return some.flatMap(member -> column(member).stream()).toList();
    }

    private Relation table(ColumnName column) {
        return Objects.requireNonNull(tables.get(column.table()));
    }

    /** The present name of the key, or of the public id. */
    public String columnName() {
        return column(migration.spec().addColumn().isPresent() ? Member.Role.ID : Member.Role.KEY)
                .map(ColumnName::name)
                .orElse(origin(migration).column());
    }

    public Optional<ColumnName> column(Member.Role role) {
        return existing(having(role)).stream().findFirst();
    }

    private Stream<Member> having(Member.Role role) {
        return members.stream().filter(member -> member.role() == role);
    }

    /** A twin's live column has one number on each side. Other members share it, where they are that twin. */
    private Optional<ColumnName> column(Member member) {
        Relation table = tables.get(member.table());
        if (table == null) {
            return Optional.empty();
        }
        Optional<StoredTwin> twin = Optional.ofNullable(twins.get(new ColumnName(member.table(), member.name())));
        Optional<Column> byNumber = numbered(
                        table, twin.map(pair -> pair.half(live).number()).orElse(member.number()))
                .filter(found -> member.table() == member.seenAs())
                // A shadow whose live column was dropped has taken no part in the swaps since.
                .filter(found -> twin.filter(
                                pair -> pair.half(live).shadowName().equals(found.name()))
                        .isEmpty());
        // A restore renumbers columns, and may by chance give a table the OID that it had.
        boolean renumbered = member.table() != member.seenAs()
                || twin.map(pair -> pair.half(live.other()))
                        .flatMap(half ->
                                table.findColumn(half.shadowName()).filter(shadow -> shadow.number() != half.number()))
                        .isPresent();
        Optional<Column> column = renumbered ? table.findColumn(member.name()).or(() -> byNumber) : byNumber;
        if (!table.sql().equals(member.tableName())) {
            renames.add("Table " + member.tableName() + " was renamed to " + table.sql() + ". The migration goes on.");
        }
        column.filter(found -> !found.name().equals(member.name()))
                .ifPresent(found -> renames.add("Column " + table.describe(member.name()) + " was renamed to "
                        + found.name() + ". The migration goes on."));
        return column.map(found -> new ColumnName(table.oid(), found.name()));
    }

    private Optional<Twin> twin(Member member) {
        StoredTwin stored = stored(member);
        return column(member).map(column -> {
            Relation table = Objects.requireNonNull(tables.get(member.table()));
            int liveNumber = table.column(column.name()).number();
            boolean numbersHold = member.table() == member.seenAs() && migration.state() != State.STARTED;
            return new Twin(
                    helpers,
                    table.oid(),
                    new DurableId(stored.tableId()),
                    new DurableId(stored.routineId()),
                    new DurableId(stored.id()),
                    column.name(),
                    live == Side.OLD ? stored.old().at(liveNumber) : shadow(table, stored.old(), numbersHold),
                    live == Side.NEW ? stored.fresh().at(liveNumber) : shadow(table, stored.fresh(), numbersHold));
        });
    }

    private Twin.Half shadow(Relation table, Twin.Half half, boolean numbersHold) {
        return table.findColumn(half.shadowName())
                .or(() -> numbered(table, half.number())
                        .filter(column -> numbersHold && column.type().equals(half.type())))
                .map(column -> new Twin.Half(column.name(), half.type(), half.baseType(), column.number()))
                .orElse(half);
    }

    private static Optional<Column> numbered(Relation table, int number) {
        return table.columns().stream()
                .filter(column -> column.number() == number)
                .findFirst();
    }

    private static Stream<StoredTwin> storedTwins(List<Member> members) {
        return members.stream()
                .filter(member -> member.role() == Member.Role.TWIN)
                .map(StoredScope::stored);
    }

    private static StoredTwin stored(Member member) {
        return Json.read(Objects.requireNonNull(member.detail()), StoredTwin.class);
    }
}
