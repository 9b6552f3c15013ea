package io.keyswap.differential.concurrent;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The schema changes of one trial. It draws only a few kinds, so that they meet each other, and a fault points to its cause. */
final class Deploys {
    private static final int KINDS = 5;
    private static final Pattern DEPLOY = Pattern.compile(
            "(?s)-- deploy: (.+?)\n(?:-- on: (.+?)\n)?(?:-- when: (.+?)\n)?(.+?)(?:\n-- revert\n(.+?))?\n(?:\n|$)");

    private record Deploy(String name, String condition, String change, String revert) {}

    private final Databases databases;
    private final Traffic traffic;
    private final List<Deploy> drawn = new ArrayList<>();
    private final Set<Deploy> inForce = new HashSet<>();
    private int sent;

    Deploys(Databases databases, Traffic traffic, Dice dice) {
        this.databases = databases;
        this.traffic = traffic;
        Pattern wanted = Pattern.compile(System.getProperty("differential.deploys", ""));
        List<MatchResult> all = DEPLOY.matcher(databases.schema.resource("deploys.sql"))
                .results()
                .filter(deploy -> wanted.matcher(deploy.group(1)).find())
                .toList();
        for (MatchResult deploy : dice.some(KINDS, all)) {
            String tables =
                    Objects.requireNonNullElse(deploy.group(2), "accounts " + String.join(" ", Schema.REFERRING));
            String table = dice.pick(tables.split(" ", -1));
            drawn.add(new Deploy(
                    deploy.group(1),
                    Objects.requireNonNullElse(deploy.group(3), "true"),
                    deploy.group(4).replace("{t}", table),
                    Objects.requireNonNullElse(deploy.group(5), "").replace("{t}", table)));
        }
    }

    /** Makes a change or reverts one. Half of the time it undoes that after some writes, before keyswap can look. */
    void send(Dice dice) {
        if (!drawn.isEmpty()) {
            Deploy deploy = dice.pick(drawn);
            toggle(deploy);
            new Writes(databases, dice).send(2);
            if (dice.oneIn(2)) {
                toggle(deploy);
            }
        }
    }

    int sent() {
        return sent;
    }

    @Override
    public String toString() {
        return drawn.stream().map(Deploy::name).collect(Collectors.joining(", "));
    }

    /** One deploy can make another fail, in both databases alike. */
    private void toggle(Deploy deploy) {
        if (databases.onSubject.must("select where " + deploy.condition()).isEmpty()) {
            return;
        }
        sent++;
        traffic.whilePaused(() -> {
            if (inForce.contains(deploy)) {
                if (databases.send("the revert of '" + deploy.name() + "'", List.of(deploy.revert()))) {
                    inForce.remove(deploy);
                }
            } else if (databases.send("the deploy '" + deploy.name() + "'", List.of(deploy.change()))
                    && !deploy.revert().isEmpty()) {
                inForce.add(deploy);
            }
        });
    }
}
