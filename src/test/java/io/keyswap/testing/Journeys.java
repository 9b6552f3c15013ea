package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Stage;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Takes a case through its life cycle, beside a twin database that gets the same writes and blocking DDL. */
public final class Journeys {
    private static final String FILES = "select oid::regclass || ' ' || relfilenode from pg_class"
            + " where relkind = 'r' and relnamespace::regnamespace::text !~ '^(pg_|keyswap$|information_schema$)'";

    /** PostgreSQL respells casts and parentheses when it reads a definition for another type. */
    private static final Pattern RESPELLED =
            Pattern.compile("::(character varying|double precision|[\\w.]+)(\\[])?|[()]");

    private static final int LAST_ROUND = 5;

    private Journeys() {}

    public static void check(Case written) {
        try (TestDatabase subject = TestDatabase.create()) {
            Case example = written.on(subject.majorVersion());
            example.header("tablespace").forEach(name -> createTablespace(subject, name));
            subject.executeAsSuperuser(example.section("superuser"));
            subject.execute(example.schema());
            subject.executeAsSuperuser(example.section("superuser-afterwards"));
            try (TestDatabase twin = subject.copy();
                    HikariDataSource pool = subject.pool()) {
                Keyswap keyswap = Keyswap.using(pool);
                Plan plan = keyswap.plan(example.spec());
                assertThat(plan.findings().stream().map(Finding::code)).containsAll(example.header("warns"));
                if (example.header("refused").isEmpty()) {
                    assertThat(plan.blockers()).isEmpty();
                    thereAndBack(example, keyswap, subject, twin);
                    allTheWay(example, keyswap, subject, twin);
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
    private static void createTablespace(TestDatabase database, String nameAndOwner) {
        database.executeAsSuperuser(
                "set allow_in_place_tablespaces = on; create tablespace " + nameAndOwner + " location ''");
    }

    private static void refused(Case example, Keyswap keyswap, TestDatabase subject, TestDatabase twin) {
        assertThatThrownBy(() -> keyswap.run(example.spec(), Stage.VERIFY))
                .isInstanceOfSatisfying(KeyswapException.class, failure -> assertThat(failure.kind())
                        .isEqualTo(KeyswapException.Kind.REFUSED))
                .hasMessageContainingAll(example.header("refused").toArray(String[]::new));
        assertSame("after a refusal", subject.fingerprint(), twin.fingerprint());
    }

    private static void thereAndBack(Case example, Keyswap keyswap, TestDatabase subject, TestDatabase twin) {
        String table = example.spec().table();
        keyswap.run(example.spec(), Stage.VERIFY);
        write(example, 1, subject, false, twin);
        keyswap.cutover(table);
        write(example, 2, subject, true, twin);
        assertThat(keyswap.verify(table).inStep()).isTrue();
        keyswap.rollback(table);
        write(example, 3, subject, false, twin);
        keyswap.abort(table);
        assertSame("after rollback and abort", subject.fingerprint(), twin.fingerprint());
    }

    private static void allTheWay(Case example, Keyswap keyswap, TestDatabase subject, TestDatabase twin) {
        String table = example.spec().table();
        List<String> files = subject.column(FILES);
        keyswap.run(example.spec(), Stage.CUTOVER);
        keyswap.rollback(table);
        keyswap.cutover(table);
        write(example, 4, subject, true, twin);
        keyswap.finish(table, Finish.PLAIN);
        assertThat(subject.column(FILES)).as("no table is rewritten").containsAll(files);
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
