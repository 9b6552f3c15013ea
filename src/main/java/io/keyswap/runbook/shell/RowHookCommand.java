package io.keyswap.runbook.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.RowHook;
import io.keyswap.model.Spec;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * A row hook that is a shell command. It is started for each batch, reads one JSON line for each row, and answers with
 * one for each, in order.
 *
 * @param environment added to this process's own
 */
public record RowHookCommand(String command, List<String> columns, Path directory, Map<String, String> environment)
        implements RowHook {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    public static Spec addTo(Spec spec, @Nullable String command, List<String> columns) {
        if (command == null && !columns.isEmpty()) {
            throw KeyswapException.usage("Columns are named for a row hook, but there is none. Give its command.");
        }
        return command == null
                ? spec
                : spec.rowHook(new RowHookCommand(command, List.copyOf(columns), Path.of("."), Map.of()));
    }

    /** Gives the spec's hook, if it has one, the variables that take its psql to the database of the migration. */
    public static Spec connected(Spec spec, @Nullable String url, Map<String, String> inherited) {
        return of(spec).map(hook -> {
                    Map<String, String> environment =
                            ConnectionSettings.resolve(url, inherited).childEnvironment(inherited);
                    environment.put("PGAPPNAME", Shell.APPLICATION_NAME);
                    return spec.rowHook(
                            new RowHookCommand(hook.command(), hook.columns(), hook.directory(), environment));
                })
                .orElse(spec);
    }

    /** Refuses a command that cannot be run. */
    public void requireRunnable(Map<String, String> inherited) {
        new CommandCheck(directory, inherited, new StopSignal()).require("The row hook", command, "");
    }

    public static Optional<RowHookCommand> of(Spec spec) {
        return spec.rowHook().filter(RowHookCommand.class::isInstance).map(RowHookCommand.class::cast);
    }

    @Override
    public List<Result> prepare(List<RowHook.Row> batch) throws IOException, InterruptedException {
        return call("prepare", batch);
    }

    @Override
    public List<Result> cleanUp(List<RowHook.Row> batch) throws IOException, InterruptedException {
        return call("cleanup", batch);
    }

    @Override
    public List<Result> discard(List<RowHook.Row> batch) throws IOException, InterruptedException {
        return call("discard", batch);
    }

    @Override
    public String toString() {
        // The environment may hold a password.
        return "RowHookCommand";
    }

    private List<Result> call(String phase, List<RowHook.Row> batch) throws IOException, InterruptedException {
        List<String> lines = new ArrayList<>();
        for (RowHook.Row row : batch) {
            lines.add(JSON.writeValueAsString(JSON.createObjectNode()
                    .put("phase", phase)
                    .put("old", row.oldValue())
                    .put("new", row.newValue())
                    .putPOJO("columns", row.columns())));
        }
        List<String> answers = run(String.join("\n", lines) + "\n")
                .lines()
                .filter(line -> !line.isBlank())
                .toList();
        if (answers.size() != batch.size()) {
            throw new IOException("it was given " + batch.size() + " lines and printed " + answers.size()
                    + ". It must print one JSON object for each, and anything else to standard error");
        }
        List<Result> results = new ArrayList<>();
        for (int position = 0; position < batch.size(); position++) {
            results.add(result(answers.get(position), batch.get(position)));
        }
        return results;
    }

    private String run(String input) throws IOException, InterruptedException {
        Process process = Shell.builder(command, directory, environment)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            // Both pipes have threads of their own, so that neither can fill up and this one can be interrupted.
            FutureTask<byte[]> output =
                    inBackground(() -> process.getInputStream().readAllBytes());
            inBackground(() -> {
                try (OutputStream stream = process.getOutputStream()) {
                    stream.write(input.getBytes(UTF_8));
                }
                return input;
            });
            if (process.waitFor() != 0) {
                throw new IOException("it exited with " + process.exitValue());
            }
            return new String(output.get(), UTF_8);
        } catch (ExecutionException e) {
            throw new IOException("its output cannot be read", e);
        } finally {
            Shell.end(process);
        }
    }

    private static <T> FutureTask<T> inBackground(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task, "keyswap-row-hook");
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    /** An answer names its row, so that one out of order cannot give a row another's object. */
    private static Result result(String line, RowHook.Row row) throws IOException {
        JsonNode answer;
        try {
            answer = JSON.readTree(line.replace("\uFEFF", ""));
        } catch (JsonProcessingException e) {
            answer = JSON.nullNode();
        }
        JsonNode set = answer.path("set");
        boolean known = answer.properties().stream()
                .allMatch(member -> List.of("new", "set", "error").contains(member.getKey()));
        if (!known || !answer.path("new").asText().equals(row.newValue()) || !(set.isObject() || set.isMissingNode())) {
            throw new IOException("for the row " + row.oldValue() + " it printed "
                    + line.substring(0, Math.min(line.length(), 200))
                    + ", which is not an object with that row's \"new\", and \"set\" or \"error\"");
        }
        if (answer.hasNonNull("error")) {
            return Result.failed(text(answer.get("error")));
        }
        Map<String, @Nullable String> values = new HashMap<>();
        set.properties()
                .forEach(member ->
                        values.put(member.getKey(), member.getValue().isNull() ? null : text(member.getValue())));
        return Result.set(values);
    }

    private static String text(JsonNode value) {
        return value.isTextual() ? value.asText() : value.toString();
    }
}
