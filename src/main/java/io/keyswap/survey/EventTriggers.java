package io.keyswap.survey;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.EventTrial;
import io.keyswap.catalog.trial.EventTrial.Effect;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Finds the event triggers that change the tables which keyswap creates, or keep it from creating or dropping them. */
public record EventTriggers(Command command) {
    /** Only their owner uses keyswap's tables. It takes back what is granted, and a swap sets row security as the table had it. */
    private static final Set<String> HARMLESS = Set.of("security", "grant");

    private static final String TRIALS = "the empty tables on which keyswap tries definitions";
    private static final String ADVICE =
            "Have its function pass over temporary tables and the schemas whose names start"
                    + " with keyswap or id$, or disable it until the migration has ended.";

    public void inspect(Job job, Findings findings) {
        EventTrial trial = new EventTrial(command.session());
        String owner = job.keyTable().owner();
        List<Effect> onHelpers = onOwnTable(trial, job.helpers(), owner);
        if (doesHarm(onHelpers)) {
            refuse(onHelpers, "keyswap's ledger and helper tables", findings);
        }
        // A trial takes off whatever else was put on its tables, but cannot take one back from another owner.
        if (findings.list().stream().anyMatch(finding -> finding.code().equals(Code.INCOMPATIBLE.word()))) {
            List<Effect> onTrials = onOwnTable(trial, new HelperSchema("keyswap_trial_owner"), owner);
            refuse(
                    onTrials.stream()
                            .filter(effect -> effect.keyword().equals("owner"))
                            .toList(),
                    TRIALS,
                    findings);
        }
        if (job.replacesTables()) {
            job.tables().stream()
                    .map(table -> onCopy(trial, job, table))
                    .filter(EventTriggers::doesHarm)
                    .findFirst()
                    .ifPresent(effects -> refuse(effects, "the copies, which become your tables at cutover", findings));
        }
    }

    /** Runs trials of definitions. An error that an event trigger raises in one is no fault of the definition. */
    <T> T blaming(Supplier<T> trials) {
        try {
            return trials.get();
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            Effect error = new EventTrial(command.session()).raised(failure).orElseThrow(() -> failure);
            Findings findings = new Findings(Set.of());
            refuse(List.of(error), TRIALS, findings);
            throw Failures.blocked(findings.list(), command.hasChanged());
        }
    }

    private static boolean doesHarm(List<Effect> effects) {
        return !effects.stream().map(Effect::keyword).allMatch(HARMLESS::contains);
    }

    private static List<Effect> onOwnTable(EventTrial trial, HelperSchema schema, String owner) {
        return trial.run(
                inSchema(schema, owner),
                schema.qualify("id$trial"),
                owner,
                List.of("id bigint", "detail text"),
                List.of("id"));
    }

    /** It has a copy's name and columns, since an event trigger may pick tables by either. */
    private static List<Effect> onCopy(EventTrial trial, Job job, Relation table) {
        HelperSchema schema = new HelperSchema(job.twins().get(0).routineId().helper(Side.NEW) + "_trial");
        return trial.run(
                inSchema(schema, table.owner()),
                schema.qualify(job.idOf(table).helper(Side.NEW)),
                table.owner(),
                table.columns().stream()
                        .map(column -> Sql.name(column.name()) + " " + column.declaration())
                        .toList(),
                table.primaryKey());
    }

    private static List<String> inSchema(HelperSchema schema, String owner) {
        String role = "pg_get_userbyid(" + Sql.literal(owner) + "::regrole)";
        return List.of(
                Statements.block(Sql.fill(
                        "steps/create-schema.sql", Map.of("schema", Sql.literal(schema.name()), "owner", role))),
                schema.actAsOwner());
    }

    private static void refuse(List<Effect> effects, String victims, Findings findings) {
        effects.stream()
                .map(effect -> String.join(" or ", effect.triggers()))
                .distinct()
                .forEach(names -> findings.refuse(
                        Code.EVENT_TRIGGER,
                        "event trigger " + names,
                        "Event trigger " + names + " would act on " + victims + ". In a trial it "
                                + effects.stream()
                                        .filter(effect -> String.join(" or ", effect.triggers())
                                                .equals(names))
                                        .map(Effect::deed)
                                        .collect(Collectors.joining(", and "))
                                + ".",
                        ADVICE));
    }
}
