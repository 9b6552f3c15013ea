package io.keyswap.cli.all;

import io.keyswap.cli.output.Text;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.notation.Units;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The plans of several migrations, and what stands in their way. */
public final class AllPlans {
    private final Sweep sweep;
    private final List<Spec> specs;
    private final List<KeyResult<Plan>> rows;

    /** Throws any error but a refusal, which is a result like a plan. */
    public AllPlans(Sweep sweep, List<Spec> specs) {
        this.sweep = sweep;
        this.specs = specs;
        rows = planned(specs);
    }

    /** Where a refusal leaves no plan, halves find the spec that it belongs to. */
    private List<KeyResult<Plan>> planned(List<Spec> some) {
        SuggestedCommands commands = sweep.database().commands();
        try {
            List<Plan> plans = sweep.database().keyswap().planEach(some);
            return IntStream.range(0, some.size())
                    .mapToObj(place ->
                            new KeyResult<>("", some.get(place).table(), commands, plans.get(place), null, null))
                    .toList();
        } catch (KeyswapException error) {
            if (error.kind() != KeyswapException.Kind.REFUSED) {
                throw error;
            }
            int half = some.size() / 2;
            return half == 0
                    ? List.of(new KeyResult<>("", some.get(0).table(), commands, null, error, null))
                    : Stream.concat(
                                    planned(some.subList(0, half)).stream(),
                                    planned(some.subList(half, some.size())).stream())
                            .toList();
        }
    }

    public List<KeyResult<Plan>> rows() {
        return rows;
    }

    public List<Plan> plans() {
        return rows.stream().map(KeyResult::result).filter(Objects::nonNull).toList();
    }

    /**
     * Every reason at once, and the command that leaves out the keys at fault.
     *
     * @param flags picks the flags of this command that the other takes
     */
    public Optional<KeyswapException> refusal(String verb, Predicate<String> flags) {
        List<Integer> refused = IntStream.range(0, rows.size())
                .filter(row -> reasons(rows.get(row)).findAny().isPresent())
                .boxed()
                .toList();
        if (refused.isEmpty()) {
            return Optional.empty();
        }
        BlockedKeys blocked = new BlockedKeys(sweep.database().keyswap());
        List<List<String>> keys =
                refused.stream().map(row -> blocked.of(specs.get(row))).toList();
        List<String> excluded = keys.stream().flatMap(List::stream).toList();
        boolean othersGoOn = keys.stream().noneMatch(List::isEmpty)
                && excluded.size()
                        < specs.stream()
                                .mapToInt(spec -> 1 + spec.alongWith().size())
                                .sum();
        return Optional.of(KeyswapException.refused(
                "Refused: " + refused.size() + " of " + Text.count(rows.size(), "migration") + " cannot start.\n\n"
                        + rows.stream().flatMap(AllPlans::reasons).distinct().collect(Collectors.joining("\n\n"))
                        + "\n\nNothing was changed."
                        + (othersGoOn
                                ? " Follow the advice above, or go on without " + Text.count(excluded.size(), "key")
                                        + ".\nNext: " + sweep.command(verb, flags, excluded)
                                : "")));
    }

    /** Ends a command, whose name is given, unless every migration can start. */
    public void requireNoRefusal(String verb) {
        refusal(verb, flag -> true).ifPresent(refusal -> {
            throw refusal;
        });
    }

    /** A line for each migration, and what they cost together. */
    public String summary() {
        return Text.table(
                        List.of("MIGRATION", "KEYS", "COLUMNS", "TABLES", "DISK", "VERDICT"),
                        rows.stream().map(AllPlans::cells).toList())
                + "\nTogether they need about "
                + Units.size(plans().stream().mapToLong(Plan::extraDiskBytes).sum())
                + " of disk until finalize, and write about "
                + Units.size(plans().stream().mapToLong(Plan::walBytes).sum()) + " of WAL.";
    }

    private static List<String> cells(KeyResult<Plan> row) {
        Plan plan = row.result();
        if (plan == null) {
            return List.of(row.table(), "", "", "", "", "refused");
        }
        List<Plan.Member> changing = plan.closure().stream()
                .filter(member -> member.shadow() != null)
                .toList();
        return List.of(
                row.table(),
                Text.number(plan.keys().size()),
                Text.number(changing.size()),
                Text.number(changing.stream().map(Plan.Member::table).distinct().count()),
                Units.size(plan.extraDiskBytes()),
                !plan.blockers().isEmpty() ? "refused" : plan.stages().isEmpty() ? "nothing to change" : "can start");
    }

    private static Stream<String> reasons(KeyResult<Plan> row) {
        return row.result() == null
                ? Stream.ofNullable(row.error()).map(Throwable::getMessage)
                : row.result().blockers().stream().map(Finding::text);
    }
}
