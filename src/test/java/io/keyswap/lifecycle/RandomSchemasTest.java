package io.keyswap.lifecycle;

import io.keyswap.lifecycle.RandomSchema.Feature;
import io.keyswap.lifecycle.RandomSchema.Key;
import io.keyswap.lifecycle.RandomSchema.Layout;
import io.keyswap.lifecycle.RandomSchema.Table;
import io.keyswap.testing.Journeys;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** Random schemas against blocking DDL. {@code -Dschemas.tries=200 -Dschemas.seed=7} tries more and others. */
@Tag("slow")
class RandomSchemasTest {
    static final class Tries implements AroundPropertyHook {
        @Override
        public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property)
                throws Throwable {
            context.attributes().setTries(Integer.getInteger("schemas.tries", 3));
            context.attributes().setSeed(System.getProperty("schemas.seed", "1"));
            return property.execute();
        }
    }

    @Property(shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    @AddLifecycleHook(Tries.class)
    void endsAsBlockingDdlWould(@ForAll("schemas") RandomSchema schema) {
        Journeys.check(schema.asCase());
        Journeys.check(schema.asCase().copied());
    }

    @Provide
    Arbitrary<RandomSchema> schemas() {
        Arbitrary<Table> tables = Combinators.combine(
                        Arbitraries.of(Layout.class),
                        Arbitraries.of(0, 1, 2, 3),
                        Arbitraries.of(0, 1, 2),
                        Arbitraries.of(Feature.class).set().ofMinSize(3).ofMaxSize(12))
                .as(Table::new);
        return Combinators.combine(
                        Arbitraries.of(Key.class), tables.list().ofMinSize(2).ofMaxSize(4))
                .as(RandomSchema::new);
    }
}
