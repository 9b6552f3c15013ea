package io.keyswap.cli.all;

import io.keyswap.Keyswap;
import io.keyswap.db.Tokens;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import java.util.List;
import java.util.stream.Stream;

/** Finds the keys without which a migration that is refused could start, by planning halves of it. */
record BlockedKeys(Keyswap keyswap) {
    /** Each as TABLE.COLUMN. Empty if no key is at fault, but a declared reference. */
    List<String> of(Spec refused) {
        if (refused.definitions().isPresent()) {
            // They are for all of its keys, so no half can be tried with them.
            return List.of();
        }
        if (refused.column().isEmpty()) {
            return List.of(refused.table());
        }
        List<String> keys = Stream.concat(
                        Stream.of(refused.table() + "." + refused.column().get()), refused.alongWith().stream())
                .toList();
        return refused.references().isEmpty() || !canStart(refused, keys) ? narrow(refused, keys) : List.of();
    }

    private List<String> narrow(Spec refused, List<String> keys) {
        if (keys.size() == 1) {
            return keys;
        }
        List<String> second = keys.subList(keys.size() / 2, keys.size());
        List<String> blocked = Stream.of(keys.subList(0, keys.size() / 2), second)
                .filter(half -> !canStart(refused, half))
                .flatMap(half -> narrow(refused, half).stream())
                .toList();
        // Two halves that can each start are too much together.
        return blocked.isEmpty() ? second : blocked;
    }

    private boolean canStart(Spec like, List<String> keys) {
        List<String> words = Tokens.of(keys.get(0)).list();
        int dot = words.lastIndexOf(".");
        Spec spec = Spec.table(String.join("", words.subList(0, dot)))
                .column(String.join("", words.subList(dot + 1, words.size())))
                .alongWith(keys.subList(1, keys.size()))
                .to(like.to().orElseThrow())
                .scan(like.scan());
        spec = like.strategy().map(spec::strategy).orElse(spec);
        for (String hazard : like.allowed()) {
            spec = spec.allow(hazard);
        }
        try {
            return keyswap.plan(spec).blockers().isEmpty();
        } catch (KeyswapException error) {
            if (error.kind() != KeyswapException.Kind.REFUSED) {
                throw error;
            }
            return false;
        }
    }
}
