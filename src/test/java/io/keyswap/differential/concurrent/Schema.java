package io.keyswap.differential.concurrent;

import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The tables of one trial. Those that refer to {@code accounts} are alike, so that any statement suits each.
 *
 * @param types of the column {@code k} in each of those
 * @param settings those that its sessions choose from
 * @param clerk a login that owns nothing
 * @param heir a role to which a table can be handed over
 */
record Schema(Key key, Map<String, OddType> types, List<String> settings, String clerk, String heir) {
    static final List<String> REFERRING = List.of("rates", "marks", "events", "parts");

    private static final String COLUMNS = "tag int not null, slot int not null default 0, label text, during int4range,"
            + " amount int not null default 0 constraint sane check (amount >= 0), price int, weight int";

    static Schema draw(Dice dice, TestDatabase database) {
        Map<String, OddType> types = new TreeMap<>();
        REFERRING.forEach(table -> types.put(table, dice.pick(List.of(OddType.values()))));
        return new Schema(
                dice.pick(List.of(Key.values())),
                types,
                Habits.drawSettings(dice),
                database.createLogin("clerk", ""),
                database.createLogin("heir", "role app_owner"));
    }

    OddType typeOf(String table) {
        return Objects.requireNonNull(types.get(table));
    }

    String script() {
        String script = resource("schema.sql")
                .replace("{key column}", key.column)
                .replace("{key of n}", key.of("n"))
                .replace("{columns}", COLUMNS)
                .replace(
                        "{reference}",
                        "account_id " + key.oldType + " references accounts on update cascade on delete cascade");
        for (String table : REFERRING) {
            script = script.replace("{" + table + "}", typeOf(table).sql);
        }
        return script;
    }

    /** The text of a file, with the roles filled in. */
    String resource(String name) {
        try (InputStream file = Objects.requireNonNull(Schema.class.getResourceAsStream(name))) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .replace("{clerk}", clerk)
                    .replace("{heir}", heir);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
