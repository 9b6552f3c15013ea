package io.keyswap.runbook;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.shell.RowHookCommand;
import io.keyswap.runbook.shell.Shell;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs the hooks and command checks of one key on one target. */
final class HookRunner {
    private static final int LONGEST_ERROR = 8_000;

    private final Runbook runbook;
    private final TargetConnection connection;
    private final Shell shell;
    private final Map<String, String> inherited;
    private final Map<String, String> own;
    private boolean failed;

    HookRunner(Runbook runbook, TargetConnection connection, String table, Map<String, String> inherited) {
        Path file = runbook.file().toAbsolutePath().normalize();
        Map<String, String> own = new HashMap<>();
        own.put("KEYSWAP_RUNBOOK", file.toString());
        own.put("KEYSWAP_TARGET", connection.target().name());
        own.put("KEYSWAP_SCHEMA", connection.target().schema());
        own.put("KEYSWAP_TABLE", table);
        own.put("PGAPPNAME", Shell.APPLICATION_NAME);
        this.runbook = runbook;
        this.connection = connection;
        this.shell = new Shell(Objects.requireNonNull(file.getParent()), connection.stop());
        this.inherited = inherited;
        this.own = own;
        checkPassable(own);
        checkPassable(connection.target().connection().libpqEnvironment());
    }

    /** Has the key's row hook run where the other hooks do, and with their environment. */
    Spec equip(Spec spec) {
        return RowHookCommand.of(spec)
                .map(hook -> spec.rowHook(new RowHookCommand(
                        hook.command(),
                        hook.columns(),
                        Objects.requireNonNull(runbook.file().toAbsolutePath().getParent()),
                        environment("row", Map.of()))))
                .orElse(spec);
    }

    /** Runs the hook's commands in order, and throws at the first that fails. */
    void hook(String name) {
        hook(name, Map.of());
    }

    /** For a hook whose failure must not hide or hold up something more urgent. */
    void hookOrWarn(String name, Map<String, String> values) {
        try {
            hook(name, values);
        } catch (KeyswapException failure) {
            connection.stop().check();
            connection.listener().notice(String.valueOf(failure.getMessage()));
        }
    }

    /** Runs for the first failure only. */
    void onFailure(KeyswapException failure) {
        if (failed || connection.stop().isRequested()) {
            return;
        }
        failed = true;
        String message = String.valueOf(failure.getMessage()).replace('\0', ' ');
        hookOrWarn(
                Runbook.Hooks.ON_FAILURE,
                Map.of(
                        "KEYSWAP_ERROR", message.substring(0, Math.min(message.length(), LONGEST_ERROR)),
                        "KEYSWAP_EXIT_CODE", String.valueOf(failure.kind().exitCode())));
    }

    /** @return how the command failed; empty if it passed */
    Optional<String> check(String command, Duration timeout, Consumer<String> output) {
        return shell.run(command, environment("health", Map.of()), timeout, output);
    }

    private void hook(String name, Map<String, String> values) {
        for (String command : runbook.hooks().commands().getOrDefault(name, List.of())) {
            String step = "Hook " + name;
            connection.listener().stepStarted(step);
            Optional<String> failure = shell.run(
                    command, environment(name, values), runbook.hooks().timeout(), line -> connection
                            .listener()
                            .notice("  " + line));
            if (failure.isPresent()) {
                throw KeyswapException.failed("The " + name + " hook " + failure.get() + ".");
            }
            connection.listener().stepFinished(step);
        }
    }

    private Map<String, String> environment(String hook, Map<String, String> values) {
        Map<String, String> all = connection.target().connection().childEnvironment(inherited);
        all.putAll(own);
        all.putAll(values);
        all.put("KEYSWAP_HOOK", hook);
        return all;
    }

    /** Before any change, since a check whose command is garbled would cause a rollback. */
    private void checkPassable(Map<String, String> values) {
        List<String> commands = Stream.concat(
                        runbook.hooks().commands().values().stream().flatMap(List::stream),
                        Stream.ofNullable(runbook.health())
                                .flatMap(health -> health.checks().stream())
                                .filter(check -> !check.isSql())
                                .map(Runbook.Check::text))
                .toList();
        if (!commands.isEmpty()
                && !Stream.concat(commands.stream(), values.values().stream()).allMatch(Shell::canPass)) {
            throw KeyswapException.usage("The runbook's commands or names have characters that this locale cannot pass"
                    + " to a shell. Set LC_ALL to a UTF-8 locale such as C.UTF-8.");
        }
    }
}
