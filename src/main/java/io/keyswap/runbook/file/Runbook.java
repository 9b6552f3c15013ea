package io.keyswap.runbook.file;

import io.keyswap.db.Tokens;
import io.keyswap.model.Finish;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a runbook file says.
 *
 * @param gates each holds back the start of its stage
 * @param databases names or URLs; empty for the one database of the connection
 * @param schemas tenant schemas, in each of which the keys' tables exist; empty for none
 * @param canary the target that goes first and alone, or null for the first that is listed
 */
public record Runbook(
        Path file,
        @Nullable String url,
        List<Key> keys,
        Phase until,
        Settings settings,
        Map<Phase, Gate> gates,
        Hooks hooks,
        @Nullable Health health,
        List<String> databases,
        List<String> schemas,
        int concurrency,
        @Nullable String canary) {

    /** @param newSchemaUnused whether abort may drop the schema of views that shows the new key */
    public record Key(Spec spec, Finish finish, boolean newSchemaUnused) {
        public String table() {
            return spec.table();
        }

        /** Whether this is a migration of several keys, one of which is listed under that name or a longer form of it. */
        public boolean widens(String table) {
            List<String> wanted = Tokens.of(table).list();
            return !spec.alongWith().isEmpty()
                    && Stream.concat(Stream.of(spec.table()), spec.alongWith().stream())
                            .anyMatch(listed ->
                                    Collections.indexOfSubList(Tokens.of(listed).list(), wanted) >= 0);
        }
    }

    /**
     * Opens when all of its parts hold at once.
     *
     * @param every the pause between looks
     * @param timeout how long to wait before ending as busy, or null for no limit
     */
    public record Gate(
            boolean approve,
            @Nullable TimeWindow window,
            @Nullable String sql,
            Duration every,
            @Nullable Duration timeout) {}

    /** @param commands by the hook's name, such as {@code before-cutover} */
    public record Hooks(Map<String, List<String>> commands, Duration timeout) {
        public static final String ON_FAILURE = "on-failure";

        /** The hooks that are set, in the order of the stages. */
        public List<String> names() {
            return RunbookReader.HOOKS.stream().filter(this::has).toList();
        }

        public boolean has(String hook) {
            return commands.containsKey(hook);
        }
    }

    /**
     * @param period how long after cutover the checks go on
     * @param timeout for one check
     * @param failures how many times in a row a check must fail to cause a rollback
     */
    public record Health(Duration period, Duration every, Duration timeout, int failures, List<Check> checks) {}

    /** @param text a SQL condition or a shell command */
    public record Check(String name, boolean isSql, String text) {}

    /** @throws io.keyswap.model.KeyswapException of kind {@code USAGE}, with the line, when the file is wrong */
    public static Runbook read(Path file) {
        return RunbookReader.read(file, YamlFile.read(file));
    }
}
