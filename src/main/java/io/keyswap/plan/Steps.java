package io.keyswap.plan;

import java.util.ArrayList;
import java.util.List;

/** Putting lists of steps together. */
final class Steps {
    private Steps() {}

    @SafeVarargs
    static List<Step> join(List<? extends Step>... lists) {
        List<Step> steps = new ArrayList<>();
        for (List<? extends Step> list : lists) {
            steps.addAll(list);
        }
        return steps;
    }
}
