package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a case through its life cycle, beside a twin database that gets the same writes and blocking DDL. */
public final class Journeys {
    private static final String FILES = "select oid::regclass || ' ' || relfilenode from pg_class"
            + " where relkind = 'r' and relnamespace::regnamespace::text !~ '^(pg_|keyswap$|information_schema$)'";

    /** PostgreSQL respells casts and parentheses when it reads a definition for another type. */
    private static final Pattern RESPELLED =
            Pattern.compile("::(character varying|double precision|[\\w.]+)(\\[])?|[()]");

    private static final String ORDER =
            "select attrelid::regclass || ' ' || string_agg(attname, ',' order by attnum) from pg_attribute join pg_class c on c.oid = attrelid"
                    + " where attnum > 0 and not attisdropped and relkind in ('r', 'p') and relnamespace::regnamespace::text !~ '^(pg_|keyswap$|information_schema$)' group by attrelid order by 1";

    private static final int LAST_ROUND = 5;

    private Journeys() {}

    /** What takes a database through the life cycle. A cutover does whatever is missing before it. */
    public record Driver(Runnable prepare, Runnable cutover, Runnable rollback, Runnable abort, Runnable finish) {}

    public static void check(Case written) {
        check(written, null);
    }

    /** @param other gives the driver where it is not keyswap itself */
    public static void check(Case written, @Nullable BiFunction<TestDatabase, Spec, Driver> other) {
        try (TestDatabase subject = TestDatabase.create()) {
            int version = subject.majorVersion();
            assumeTrue(written.header("since").stream().allMatch(oldest -> Integer.parseInt(oldest) <= version));
            Case example = written.on(version);
            example.header("tablespace").forEach(name -> createTablespace(subject, name));
            subject.executeAsSuperuser(example.section("superuser"));
            subject.execute(example.schema());
            subject.executeAsSuperuser(example.section("superuser-afterwards"));
            try (TestDatabase twin = subject.copy();
                    HikariDataSource pool = subject.pool()) {
                Keyswap keyswap = Keyswap.using(pool);
                Plan plan = keyswap.plan(example.spec());
                assertThat(plan.findings().stream().map(Finding::code))
                        .containsAll(example.copies() ? List.of() : example.header("warns"));
                if (example.header("refused").isEmpty()) {
                    assertThat(plan.blockers()).isEmpty();
                    Driver driver = other == null ? direct(keyswap, example) : other.apply(subject, example.spec());
                    thereAndBack(example, driver, subject, twin);
                    allTheWay(example, driver, subject, twin);
                } else {
                    refused(example, keyswap, subject, twin);
                }
            }
        }
    }

    /** Fails with only the facts that differ. */
    public static void assertSame(String when, Set<String> actual, Set<String> expected) {
        List<String> differences = Stream.concat(
                        actual.stream().filter(fact -> !expected.contains(fact)).map(fact -> "unexpected: " + fact),
                        expected.stream().filter(fact -> !actual.contains(fact)).map(fact -> "missing:    " + fact))
                .toList();
        assertThat(String.join("\n", differences)).as("differences " + when).isEmpty();
    }

    public static Set<String> loosely(Set<String> facts) {
        return facts.stream()
                .map(fact ->
                        fact.startsWith("rows") ? fact : RESPELLED.matcher(fact).replaceAll(""))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The server's own directory holds it, wherever that server runs. */
    private static synchronized void createTablespace(TestDatabase database, String nameAndOwner) {
        String name = nameAndOwner.split(" ", 2)[0];
        if (database.column("select spcname from pg_tablespace").stream().noneMatch(name::equals)) {
            database.executeAsSuperuser(
                    "set allow_in_place_tablespaces = on; create tablespace " + nameAndOwner + " location ''");
        }
    }

    private static void refused(Case example, Keyswap keyswap, TestDatabase subject, TestDatabase twin) {
        assertThatThrownBy(() -> keyswap.run(example.spec(), Stage.VERIFY))
                .isInstanceOfSatisfying(KeyswapException.class, failure -> assertThat(failure.kind())
                        .isEqualTo(KeyswapException.Kind.REFUSED))
                .hasMessageContainingAll(example.header("refused").toArray(String[]::new));
        assertSame("after a refusal", subject.fingerprint(), twin.fingerprint());
    }

    private static Driver direct(Keyswap keyswap, Case example) {
        Spec spec = example.spec();
        // A new partition has no copy to compare until the rollback makes one.
        boolean comparable = !example.copies() || !example.section("writes").contains("create table");
        return new Driver(
                () -> keyswap.run(spec, Stage.VERIFY),
                () -> keyswap.run(spec, Stage.CUTOVER),
                () -> {
                    assertThat(!comparable || keyswap.verify(spec.table()).inStep())
                            .isTrue();
                    keyswap.rollback(spec.table());
                },
                () -> keyswap.abort(spec.table()),
                () -> keyswap.finish(spec.table(), Finish.PLAIN));
    }

    private static void thereAndBack(Case example, Driver driver, TestDatabase subject, TestDatabase twin) {
        driver.prepare().run();
        write(example, 1, subject, false, twin);
        driver.cutover().run();
        write(example, 2, subject, true, twin);
        driver.rollback().run();
        write(example, 3, subject, false, twin);
        driver.abort().run();
        assertSame("after rollback and abort", subject.fingerprint(), twin.fingerprint());
    }

    private static void allTheWay(Case example, Driver driver, TestDatabase subject, TestDatabase twin) {
        List<String> files = subject.column(FILES);
        driver.cutover().run();
        driver.rollback().run();
        driver.cutover().run();
        write(example, 4, subject, true, twin);
        driver.finish().run();
        if (example.copies()) {
            assertThat(subject.column(ORDER)).as("columns keep their order").isEqualTo(twin.column(ORDER));
        } else {
            assertThat(subject.column(FILES)).as("no table is rewritten").containsAll(files);
        }
        subject.execute(example.writes(LAST_ROUND, true));
        assertSame("after finalize", loosely(subject.fingerprint()), loosely(expected(example, twin)));
    }

    private static Set<String> expected(Case example, TestDatabase twin) {
        if (example.schema().equals(example.newSchema())) {
            twin.execute(example.section("expect"));
            twin.execute(example.writes(LAST_ROUND, true));
            return twin.fingerprint();
        }
        try (TestDatabase direct = TestDatabase.create()) {
            direct.executeAsSuperuser(example.section("superuser"));
            direct.execute(example.newSchema());
            direct.executeAsSuperuser(example.section("superuser-afterwards"));
            direct.execute(IntStream.rangeClosed(1, LAST_ROUND)
                    .mapToObj(round -> example.writes(round, true))
                    .collect(Collectors.joining()));
            return direct.fingerprint();
        }
    }

    private static void write(Case example, int round, TestDatabase subject, boolean subjectNew, TestDatabase twin) {
        subject.execute(example.writes(round, subjectNew));
        twin.execute(example.writes(round, false));
    }
}
