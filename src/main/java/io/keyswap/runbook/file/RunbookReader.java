package io.keyswap.runbook.file;

import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Throttle;
import io.keyswap.runbook.notation.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Gives a YAML tree its meaning. A test holds the lists of names here to those of the JSON Schema. */
final class RunbookReader {
    static final List<String> RUNBOOK = List.of(
            "keys",
            "until",
            "url",
            "lock-timeout",
            "lock-wait",
            "workers",
            "max-lag",
            "max-wal-rate",
            "max-rows-per-second",
            "gates",
            "hooks",
            "health",
            "databases",
            "schemas",
            "concurrency",
            "canary");
    static final List<String> HOOKS = Stream.concat(
                    Stream.concat(GateReader.GATES.stream(), Stream.of("rollback", "abort"))
                            .flatMap(stage -> Stream.of("before-" + stage, "after-" + stage)),
                    Stream.of(Runbook.Hooks.ON_FAILURE, "timeout"))
            .toList();
    static final List<String> HEALTH = List.of("for", "every", "timeout", "failures", "checks");
    static final List<String> CHECK = List.of("name", "sql", "command");
    static final int MAX_CONCURRENCY = 64;
    static final int MAX_FAILURES = 100;
    static final int MAX_KEYS = 1_000;

    private static final int MAX_MIGRATIONS = 100_000;
    private static final Duration HOOK_TIMEOUT = Duration.ofMinutes(10);

    private RunbookReader() {}

    static Runbook read(Path file, YamlEntry root) {
        YamlEntry.Section top = root.section(RUNBOOK);
        List<String> databases = distinct(top, "databases", entry -> entry.as(RunbookReader::database));
        List<String> schemas = distinct(top, "schemas", YamlEntry::text);
        List<Runbook.Key> keys = keys(top.get("keys"), !schemas.isEmpty());
        if ((long) keys.size() * Math.max(1, databases.size()) * Math.max(1, schemas.size()) > MAX_MIGRATIONS) {
            throw root.error("Keys, databases and schemas multiply to more than " + MAX_MIGRATIONS
                    + " migrations. Split the runbook.");
        }
        return new Runbook(
                file,
                top.as("url", RunbookReader::url).orElse(null),
                keys,
                top.as("until", text -> Units.choice(Phase.class, text)).orElse(Phase.VERIFY),
                settings(top),
                top.find("gates").map(GateReader::read).orElse(Map.of()),
                top.find("hooks").map(RunbookReader::hooks).orElse(new Runbook.Hooks(Map.of(), HOOK_TIMEOUT)),
                top.find("health").map(RunbookReader::health).orElse(null),
                databases,
                schemas,
                top.find("concurrency")
                        .map(entry -> entry.count(MAX_CONCURRENCY))
                        .orElse(1),
                top.as("canary", name -> canary(name, databases, schemas)).orElse(null));
    }

    static Duration positiveDuration(String text) {
        Duration duration = Units.duration(text);
        if (duration.isZero()) {
            throw KeyswapException.usage("This must be longer than 0.");
        }
        return duration;
    }

    private static List<Runbook.Key> keys(YamlEntry list, boolean perSchema) {
        if (list.items().size() > MAX_KEYS) {
            throw list.error("keys has more than " + MAX_KEYS + " items. Split the runbook.");
        }
        List<Runbook.Key> keys = new ArrayList<>();
        for (YamlEntry entry : list.atLeastOneItem()) {
            Runbook.Key key = KeyReader.read(entry, perSchema);
            if (keys.stream().anyMatch(earlier -> earlier.table().equals(key.table()))) {
                throw entry.error(key.table() + " is listed twice. A table has one migration at a time, so give the"
                        + " second a runbook of its own.");
            }
            keys.add(key);
        }
        return List.copyOf(keys);
    }

    private static Settings settings(YamlEntry.Section top) {
        Settings paced = Settings.defaults()
                .throttle(new Throttle(
                        top.as("max-lag", Units::duration).orElse(null),
                        top.as("max-wal-rate", Units::bytesPerSecond).orElse(null),
                        top.as("max-rows-per-second", Units::count).orElse(null)));
        Settings timed = top.as("lock-timeout", text -> paced.lockTimeout(Units.duration(text)))
                .orElse(paced);
        Settings patient = top.as("lock-wait", text -> timed.lockWait(Units.duration(text)))
                .orElse(timed);
        return top.find("workers")
                .map(entry -> patient.workers(entry.count(Settings.MAX_WORKERS)))
                .orElse(patient);
    }

    private static Runbook.Hooks hooks(YamlEntry entry) {
        YamlEntry.Section hooks = entry.section(HOOKS);
        Map<String, List<String>> commands = new HashMap<>();
        hooks.entries().forEach((name, hook) -> {
            if (!name.equals("timeout")) {
                commands.put(
                        name,
                        hook.atLeastOneItem().stream().map(YamlEntry::text).toList());
            }
        });
        return new Runbook.Hooks(
                Map.copyOf(commands),
                hooks.as("timeout", RunbookReader::positiveDuration).orElse(HOOK_TIMEOUT));
    }

    private static Runbook.Health health(YamlEntry entry) {
        YamlEntry.Section health = entry.section(HEALTH);
        List<Runbook.Check> checks = new ArrayList<>();
        for (YamlEntry item : health.get("checks").atLeastOneItem()) {
            YamlEntry.Section check = item.section(CHECK);
            Optional<String> sql = check.text("sql");
            if (sql.isPresent() == check.find("command").isPresent()) {
                throw item.error("A check needs either \"sql\" or \"command\".");
            }
            checks.add(new Runbook.Check(
                    check.text("name").orElse("check " + (checks.size() + 1)),
                    sql.isPresent(),
                    sql.orElseGet(() -> check.get("command").text())));
        }
        return new Runbook.Health(
                health.get("for").as(Units::duration),
                health.as("every", RunbookReader::positiveDuration).orElse(Duration.ofSeconds(10)),
                health.as("timeout", RunbookReader::positiveDuration).orElse(Duration.ofSeconds(30)),
                health.find("failures")
                        .map(failures -> failures.count(MAX_FAILURES))
                        .orElse(1),
                List.copyOf(checks));
    }

    private static List<String> distinct(YamlEntry.Section top, String key, Function<YamlEntry, String> read) {
        Set<String> values = new LinkedHashSet<>();
        for (YamlEntry item : top.find(key).map(YamlEntry::atLeastOneItem).orElse(List.of())) {
            if (!values.add(read.apply(item))) {
                throw item.error(item.text() + " is listed twice.");
            }
        }
        return List.copyOf(values);
    }

    private static String database(String text) {
        return Target.isUrl(text) || text.contains("password=") ? url(text) : text;
    }

    private static String url(String text) {
        if (ConnectionSettings.stated(text).containsKey("password")) {
            throw KeyswapException.usage("A runbook is shared and reviewed, so it cannot hold a password. Put that in"
                    + " ~/.pgpass or PGPASSWORD.");
        }
        return text;
    }

    private static String canary(String text, List<String> databases, List<String> schemas) {
        List<String> names = Target.names(databases, schemas);
        String name = Target.nameOf(database(text));
        if (!names.contains(name)) {
            throw Target.unknown(name, names);
        }
        return name;
    }
}
