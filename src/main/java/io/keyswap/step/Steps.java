package io.keyswap.step;

import java.util.ArrayList;
import java.util.List;

/** Putting lists of steps together. */
public final class Steps {
    private Steps() {}

    @SafeVarargs
    public static List<Step> join(List<? extends Step>... lists) {
        List<Step> steps = new ArrayList<>();
        for (List<? extends Step> list : lists) {
            steps.addAll(list);
        }
        return steps;
    }
}
