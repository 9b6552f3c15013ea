package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import java.util.Optional;
import java.util.stream.Stream;

/** Lets a spec that names only a table stand for the migration that the table has under way. */
final class ResumedSpec {
    private ResumedSpec() {}

    static Spec complete(Command command, Spec given) {
        if (Stream.of(
                        given.to(),
                        given.generate(),
                        given.strategy(),
                        given.addColumn(),
                        given.column(),
                        given.stripPrefix(),
                        given.using(),
                        given.reverse(),
                        given.defaultExpression(),
                        given.timeFrom(),
                        given.oldSchema(),
                        given.newSchema(),
                        given.generator())
                .anyMatch(Optional::isPresent)) {
            return given;
        }
        Migration migration = command.unfinishedMigration(command.table(given.table()))
                .orElseThrow(() -> KeyswapException.usage(given.table() + " has no migration under way."
                        + " Give the new type with --to, as in --to bigint or --to uuid."));
        Spec spec = NextCommand.storedSpec(command, migration)
                .alongWith(given.alongWith())
                .scan(given.scan())
                .rowHook(given.rowHook().orElse(null));
        spec = given.definitions().map(spec::definitions).orElse(spec);
        for (Reference reference : given.references()) {
            spec = spec.reference(reference);
        }
        for (String hazard : given.allowed()) {
            spec = spec.allow(hazard);
        }
        return spec;
    }
}
