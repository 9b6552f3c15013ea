package io.keyswap.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.Relay;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Kills a runner as the server sees it: all its connections end, and it clears nothing up. */
@Tag("slow")
class KillTest {
    private static final Pattern WRITE = Pattern.compile("CREATE (SCHEMA|TABLE|INDEX)|(?i:insert into)|COMMIT");

    private final Random random = Coverage.random();

    static List<Variant> generatedFirst() {
        return Variant.covered(Variant.GENERATED);
    }

    static List<Variant> computedFirst() {
        return Variant.covered(Variant.COMPUTED);
    }

    /** Each attempt goes on from the last, and dies at the next point. */
    @ParameterizedTest
    @MethodSource("generatedFirst")
    void theSameCommandFinishesAfterAKillBeforeOrAfterAnyStep(Variant variant) {
        try (Scene scene = new Scene(variant)) {
            int kills = 0;
            for (Order order : Order.LIFE_CYCLE) {
                Set<String> seen = new HashSet<>();
                while (killAt(scene, order, point -> seen.add(point) && (Coverage.ALL || random.nextInt(16) == 0))) {
                    kills++;
                }
                scene.assertDone(order);
            }
            scene.writers.stopAndCheck();
            assertThat(kills).isPositive();
        }
    }

    @ParameterizedTest
    @MethodSource("computedFirst")
    void abortRestoresTheOriginalAfterAKillAtAnyStep(Variant variant) {
        try (Scene scene = new Scene(variant)) {
            List<Order> orders = List.of(Order.RUN, Order.CUTOVER, Order.ROLLBACK);
            List<String> points = new ArrayList<>();
            for (Order order : orders) {
                killAt(scene, order, point -> !points.add(order + " " + point));
            }
            scene.retreat();
            // The database is the same after one step and before the next.
            points.removeIf(point -> point.contains(" before "));
            Collections.shuffle(points, random);
            for (String victim : Coverage.ALL ? points : points.subList(0, 2)) {
                assertThat(orders.stream()
                                .anyMatch(order -> killAt(scene, order, point -> victim.equals(order + " " + point))))
                        .as("killed at " + victim)
                        .isTrue();
                try {
                    scene.retreat();
                } catch (RuntimeException | AssertionError failure) {
                    throw new AssertionError("After a kill at " + victim + ": " + failure.getMessage(), failure);
                }
            }
            scene.writers.stopAndCheck();
        }
    }

    /** The operator may answer a kill with the same command or with the opposite one. */
    @ParameterizedTest
    @MethodSource("computedFirst")
    void anyCommandGoesOnAfterAKillAtARandomMessage(Variant variant) {
        try (Scene scene = new Scene(variant)) {
            for (int turn = 0; turn < (Coverage.ALL ? 80 : 6); turn++) {
                List<Order> possible = possibleIn(scene.state().orElse(State.ABORTED));
                Order order = possible.get(random.nextInt(possible.size()));
                if (!killAtMessage(scene, order, random.nextInt(order == Order.RUN ? 3000 : 1000))) {
                    scene.assertDone(order);
                }
            }
            if (scene.state().filter(State.ABORTING::equals).isPresent()) {
                scene.complete(Order.ABORT);
            }
            Order.RUN.give(scene.keyswap, scene.spec);
            scene.complete(Order.CUTOVER);
            for (int messages = 0; killAtMessage(scene, Order.FINALIZE, messages); ) {
                messages += random.nextInt(Coverage.ALL ? 20 : 300);
            }
            scene.assertDone(Order.FINALIZE);
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void aKillWhileTheLedgerIsCreatedIsMadeGood() {
        try (Scene scene = new Scene(Variant.PLAIN)) {
            for (int writes = 0; ; writes += Coverage.ALL ? 1 : 5 + random.nextInt(10)) {
                AtomicInteger left = new AtomicInteger(writes);
                scene.attempt(Order.RUN, relay -> {
                    relay.decideBy(message -> WRITE.matcher(message).find() && left.getAndDecrement() == 0
                            ? Relay.Fate.LOST
                            : Relay.Fate.DELIVERED);
                    return Steps.once("before Add shadow", relay::cut);
                });
                if (left.get() >= 0) {
                    return;
                }
                scene.keyswap.run(scene.spec, Stage.PREPARE);
                scene.complete(Order.ABORT);
                scene.database.execute("drop schema keyswap cascade");
            }
        }
    }

    private static List<Order> possibleIn(State state) {
        return switch (state) {
            case ABORTED -> List.of(Order.RUN);
            case STARTED, PREPARED, BACKFILLED, INDEXED -> List.of(Order.RUN, Order.RUN, Order.RUN, Order.ABORT);
            case READY -> List.of(Order.RUN, Order.CUTOVER, Order.CUTOVER, Order.CUTOVER, Order.ROLLBACK, Order.ABORT);
            case SWAPPED -> List.of(Order.CUTOVER, Order.ROLLBACK, Order.ROLLBACK);
            case ABORTING -> List.of(Order.ABORT);
            case FINALIZING, DONE -> List.of(Order.FINALIZE);
        };
    }

    /** A step that comes twice in a command is two points. */
    private static boolean killAt(Scene scene, Order order, Predicate<String> fatal) {
        List<String> passed = new ArrayList<>();
        return scene.attempt(
                order,
                relay -> new Steps(point -> {
                    passed.add(point);
                    if (!relay.isCut() && fatal.test(point + " #" + Collections.frequency(passed, point))) {
                        relay.cut();
                    }
                }));
    }

    private static boolean killAtMessage(Scene scene, Order order, int number) {
        AtomicInteger left = new AtomicInteger(number);
        return scene.attempt(order, relay -> {
            relay.decideBy(message -> left.getAndDecrement() > 0 ? Relay.Fate.DELIVERED : Relay.Fate.LOST);
            return Steps.heard();
        });
    }
}
