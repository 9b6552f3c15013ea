package io.keyswap.lifecycle;

import static io.keyswap.testing.Journeys.assertSame;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Takes every single-column integer key there and back, in each {@code *.sql.gz} of {@code -Dsamples=FOLDER}. */
@EnabledIfSystemProperty(named = "samples", matches = ".+")
class SamplesTest {
    private static final String KEYS = """
            select conrelid::regclass::text
            from pg_constraint join pg_attribute on attrelid = conrelid and array[attnum] = conkey
            where contype = 'p' and atttypid::regtype::text in ('smallint', 'integer') order by 1""";

    @TestFactory
    Stream<DynamicContainer> everyIntegerKeyGoesThereAndBack() throws IOException {
        try (Stream<Path> files = Files.list(Path.of(System.getProperty("samples")))) {
            List<Path> dumps = files.filter(file -> file.toString().endsWith(".sql.gz"))
                    .sorted()
                    .toList();
            assertThat(dumps).isNotEmpty();
            return dumps.stream().map(SamplesTest::keysOf);
        }
    }

    private static DynamicContainer keysOf(Path dump) {
        TestDatabase sample = TestDatabase.create();
        load(dump, sample);
        Set<String> original = sample.fingerprint();
        Stream<DynamicTest> tests = sample.column(KEYS).stream()
                .map(table -> DynamicTest.dynamicTest(table, () -> thereAndBack(sample, table, original)));
        return DynamicContainer.dynamicContainer(dump.getFileName().toString(), tests.onClose(sample::close));
    }

    private static void thereAndBack(TestDatabase sample, String table, Set<String> original) {
        try (TestDatabase database = sample.copy();
                HikariDataSource pool = database.pool()) {
            Keyswap keyswap = Keyswap.using(pool);
            Spec spec = Spec.table(table).to("bigint");
            keyswap.run(spec, Stage.CUTOVER);
            assertThat(keyswap.verify(table).inStep()).isTrue();
            keyswap.rollback(table);
            keyswap.abort(table);
            assertSame("after rollback and abort", database.fingerprint(), original);
        }
    }

    static void load(Path dump, TestDatabase database) {
        try (InputStream script = new GZIPInputStream(Files.newInputStream(dump))) {
            Process psql = new ProcessBuilder("psql", "-Xq", "-v", "ON_ERROR_STOP=1", database.url())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            try (OutputStream input = psql.getOutputStream()) {
                script.transferTo(input);
            }
            assertThat(psql.onExit().join().exitValue()).as("psql's exit code").isZero();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
