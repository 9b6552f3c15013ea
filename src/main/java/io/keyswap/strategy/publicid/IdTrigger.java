package io.keyswap.strategy.publicid;

import io.keyswap.catalog.Attachment;
import io.keyswap.db.Sql;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.helper.KeyGenerator;
import io.keyswap.helper.Row;
import io.keyswap.helper.TriggerFunction;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The trigger of a public id. It keeps a value that a write would empty, and can give a row that has none its own. */
record IdTrigger(IdColumn id) {
    List<Step> functions() {
        List<Step> steps = new ArrayList<>();
        List<Helper> functions = new ArrayList<>();
        steps.add(Ddl.transaction(
                        "Note the columns that the trigger of " + id.describe() + " uses",
                        id.tableId(),
                        List.of(Lock.on(id.table(), Lock.Mode.SHARE_ROW_EXCLUSIVE)),
                        List.of(columns().create(Side.NEW)))
                .unless(columns().exists()));
        id.drawing().ifPresent(drawing -> steps.addAll(drawing.installExtension()));
        id.drawing().filter(KeyGenerator::mayCollide).ifPresent(drawing -> {
            steps.add(Helper.view(
                    id.job(), id.routine("values"), id.tableId(), id.table(), List.of(id.sql() + " AS new_key")));
            functions.add(drawing.unusedValue(id.routine("fresh"), id.routine("values")));
        });
        TriggerFunction function = new TriggerFunction(columns(), Side.NEW).expecting(id.column());
        Row now = function.now();
        Row before = function.before();
        String value = now.column().apply(id.name());
        functions.add(function.around(
                id.routine("fill"),
                "IF NOT (%1$s) THEN %2$s := %3$s; ELSIF TG_NARGS > 0 THEN %2$s := %4$s; END IF;"
                        .formatted(id.isEmpty(before), value, before.column().apply(id.name()), id.draw(now))));
        steps.addAll(
                Helper.step(id.job(), "Create the trigger function for " + id.describe(), id.tableId(), functions));

        return steps;
    }

    /** @param fills whether it gives empty rows a value */
    List<String> create(boolean fills) {
        String name = Sql.name(TriggerFunction.lastPrefix(id.job(), id.table()) + id.helper("fill"));
        List<String> statements = new ArrayList<>(drop());
        statements.add("CREATE TRIGGER %s BEFORE INSERT OR UPDATE ON %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION %s(%s)"
                .formatted(
                        name,
                        id.table().sql(),
                        id.isEmpty(Row.called("NEW", Side.NEW)),
                        id.routine("fill"),
                        fills && id.drawing().isPresent() ? "'fills'" : ""));
        statements.add(Statements.alter(id.table()) + "ENABLE ALWAYS TRIGGER " + name);
        return statements;
    }

    List<String> drop() {
        Stream<String> present = id.job().catalog().attachmentsOn(id.table()).stream()
                .map(Attachment::name)
                .filter(name -> name.endsWith(id.helper("fill")));
        return Stream.concat(present, Stream.of(TriggerFunction.lastPrefix(id.job(), id.table()) + id.helper("fill")))
                .distinct()
                .map(name -> "DROP TRIGGER IF EXISTS " + Sql.name(name) + " ON "
                        + id.table().sql())
                .toList();
    }

    String isInstalled() {
        return "EXISTS (SELECT FROM pg_trigger WHERE tgenabled = 'A' AND tgrelid = "
                + Sql.regclass(id.table().sql()) + " AND tgfoid = to_regproc(" + Sql.literal(id.routine("fill")) + "))";
    }

    ColumnList columns() {
        Set<String> names = new LinkedHashSet<>(List.of(id.name()));
        id.job().timeColumn().ifPresent(names::add);
        id.drawing()
                .filter(drawing -> drawing.format().derived())
                .ifPresent(drawing -> names.addAll(id.table().primaryKey()));
        return new ColumnList(id.job(), id.table(), id.routineId(), List.copyOf(names));
    }
}
