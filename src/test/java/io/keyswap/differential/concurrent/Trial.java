package io.keyswap.differential.concurrent;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.util.Throwables;

/** One seed with one strategy: a route of commands, with trouble before and during each, up to the first fault. */
final class Trial {
    private final long seed;
    private final String strategy;
    private final Script script = new Script();
    private String stage = "the start";
    private String drawn = "";

    /** @param report says how to find it again */
    record Failure(long seed, String kind, String report) {}

    Trial(long seed, String strategy) {
        this.seed = seed;
        this.strategy = strategy;
    }

    Optional<Failure> run() {
        Dice dice = new Dice(seed);
        try (Databases databases = new Databases(dice, script)) {
            databases.write("the schema", List.of(databases.schema.script()));
            new Writes(databases, dice).populate();
            try (Traffic traffic = new Traffic(databases, dice);
                    Operator operator = new Operator(databases, strategy)) {
                travel(databases, traffic, operator, dice);
            }
            return Optional.empty();
        } catch (Fault fault) {
            return Optional.of(failure(fault.kind, String.valueOf(fault.getMessage())));
        } catch (RuntimeException e) {
            return Optional.of(failure("an unexpected exception", Throwables.getStackTrace(e)));
        }
    }

    private void travel(Databases databases, Traffic traffic, Operator operator, Dice dice) {
        Deploys deploys = new Deploys(databases, traffic, dice);
        List<Command> route = Command.route(dice);
        drawn = "%s key, %s\nsettings: %s\nroute: %s\ndeploys: %s"
                .formatted(
                        databases.schema.key(), databases.schema.types(), databases.schema.settings(), route, deploys);
        boolean comparable = false;
        for (Command command : route) {
            stage = "before " + command;
            Dice own = dice.split();
            new Writes(databases, own).send(4);
            if (own.oneIn(10)) {
                new Queues(databases, operator, own).behindMaintenance();
            }
            if (comparable && own.oneIn(3)) {
                operator.verify();
            }
            for (int left = own.between(0, 3); left > 0; left--) {
                deploys.send(own);
            }
            int deploysBefore = deploys.sent();
            String trouble = drawTrouble(command, own);
            stage = command + " amid " + trouble;
            disturb(command, trouble, databases, traffic, operator, deploys, own);
            traffic.whilePaused(() -> databases.compareRows("a command amid " + trouble));
            // After a deploy, verify may say that the command has to be repeated.
            comparable = deploys.sent() == deploysBefore && (command.swaps() || command == Command.VERIFY);
        }
        stage = "the end";
        new Writes(databases, dice).send(4);
        traffic.stop();
        traffic.whilePaused(() -> databases.compareRows("the last writes"));
        if (route.contains(Command.FINALIZE) && !strategy.equals(Operator.NONE)) {
            databases.twin.execute(databases.schema.key().blockingDdl());
        }
        databases.compareSchemas();
    }

    private static String drawTrouble(Command command, Dice dice) {
        return command.swaps()
                ? dice.pick(
                        "writes", "deploys", "a queue", "a queue", "an old snapshot", "write skew", "a regclass job")
                : dice.pick("writes", "writes", "deploys", "deploys", "a queue", "an old snapshot");
    }

    private static void disturb(
            Command command,
            String trouble,
            Databases databases,
            Traffic traffic,
            Operator operator,
            Deploys deploys,
            Dice dice) {
        OpenTransactions open = new OpenTransactions(databases, operator, dice);
        switch (trouble) {
            case "writes" -> operator.completeAmid(command, sometimes(dice, () -> new Writes(databases, dice).send(1)));
            case "deploys" -> operator.completeAmidDeploys(command, sometimes(dice, () -> deploys.send(dice)));
            case "a queue" -> new Queues(databases, operator, dice).behind(command);
            case "an old snapshot" -> open.oldSnapshot(command);
            case "write skew" -> traffic.whilePaused(() -> open.writeSkew(command));
            default -> open.regclassJob(command);
        }
    }

    /** Ever more rarely, so that a command which starts over after each deploy still ends. */
    private static Runnable sometimes(Dice dice, Runnable action) {
        AtomicInteger chances = new AtomicInteger(3);
        return () -> {
            if (dice.oneIn(chances.get())) {
                chances.updateAndGet(before -> before * 2);
                action.run();
            }
        };
    }

    private Failure failure(String kind, String detail) {
        script.comment(kind + ": " + detail);
        Path file = script.save("differential-" + strategy + "-" + seed + ".sql");
        return new Failure(
                seed,
                strategy + ": " + kind,
                "Seed %d with %s, at %s: %s\n%s\n%s\nstatements: %s\n"
                        .formatted(seed, strategy, stage, kind, detail, drawn, file));
    }
}
