package io.keyswap.cli;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description = "Show the columns, findings, SQL and locks of a migration. Changes nothing.",
        footer = {
            "  keyswap plan orders --to bigint",
            "  keyswap plan trackingevents --to uuid --strip-prefix trk_ --format markdown > ticket.md"
        })
final class PlanCommand implements Callable<Integer> {
    enum Format {
        TEXT,
        MARKDOWN
    }

    @Mixin
    private final Subject subject = new Subject();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 150,
            description = "text, or markdown for a change ticket.")
    private Format format = Format.TEXT;

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Spec spec = specOptions.spec(subject.table());
        Settings settings = settingsOptions.settings();
        Plan plan = common.withKeyswap(settings, keyswap -> keyswap.plan(spec));
        Supplier<String> text = () -> render(plan, settings);
        return plan.blockers().isEmpty()
                ? common.output().print(plan, text)
                : common.output().fail(plan, text, refusal(plan));
    }

    private String render(Plan plan, Settings settings) {
        return switch (format) {
            case TEXT -> PlanText.of(plan);
            case MARKDOWN -> PlanTicket.of(plan, settings);
        };
    }

    private static KeyswapException refusal(Plan plan) {
        return KeyswapException.refused("The migration of " + plan.table() + " cannot start, because of "
                + Text.count(plan.blockers().size(), "finding") + ". Nothing was changed.");
    }
}
