package io.keyswap.cli.all;

import io.keyswap.model.Export;
import io.keyswap.model.Plan;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Exports every migration of a database into one directory. Files cannot follow a change that another migration makes,
 * so migrations whose swaps lock the same view or table are written as one.
 */
public record AllExports(Sweep sweep) {
    private record Group(Spec spec, List<String> keys, Set<String> locked) {
        Group with(Group other) {
            List<String> both =
                    Stream.concat(keys.stream(), other.keys.stream()).toList();
            Spec joined = spec.alongWith(both.subList(1, both.size()));
            for (Reference reference : other.spec.references()) {
                joined = joined.reference(reference);
            }
            return new Group(
                    joined,
                    both,
                    Stream.concat(locked.stream(), other.locked.stream()).collect(Collectors.toSet()));
        }
    }

    /** Gives the names of the files. It writes none unless every migration can start. */
    public List<String> write(List<Spec> specs, Export export) {
        AllPlans plans = new AllPlans(sweep, specs);
        plans.requireNoRefusal("export");
        List<Group> groups = new ArrayList<>();
        for (int place = 0; place < specs.size(); place++) {
            Plan plan = plans.plans().get(place);
            Group next = new Group(specs.get(place), plan.keys(), locked(plan));
            List<Group> met = groups.stream()
                    .filter(group -> !Collections.disjoint(group.locked(), next.locked()))
                    .toList();
            groups.add(
                    met.isEmpty() ? groups.size() : groups.indexOf(met.get(0)),
                    Stream.concat(met.stream(), Stream.of(next))
                            .reduce(Group::with)
                            .orElseThrow());
            groups.removeAll(met);
        }
        return groups.stream()
                .flatMap(group -> sweep.database().keyswap().export(group.spec(), export).stream())
                .distinct()
                .sorted()
                .toList();
    }

    private static Set<String> locked(Plan plan) {
        return plan.stages().stream()
                .filter(stage -> stage.name().equals("cutover"))
                .flatMap(stage -> stage.steps().stream())
                .flatMap(step -> step.locks().stream())
                .map(Plan.Lock::relation)
                .collect(Collectors.toSet());
    }
}
