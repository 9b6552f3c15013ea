package io.keyswap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import io.keyswap.testing.TestDatabase;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.cfg.Configuration;
import org.hibernate.cfg.JdbcSettings;
import org.jooq.DSLContext;
import org.jooq.Field;
import org.jooq.SQLDialect;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the examples of docs/prefixed-ids.md as they stand on the page, and runs them. */
class PrefixedIdsPageTest {
    private static TestDatabase database;
    private static URLClassLoader examples;

    private final PrefixedUuid id = new PrefixedUuid("trk_", UUID.randomUUID());
    private final PrefixedUuid foreign = new PrefixedUuid("shp_", id.uuid());

    @BeforeAll
    static void compile(@TempDir Path directory) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
        for (String source : blocks("java")) {
            String name = source.replaceFirst("(?sm).*?^public (?:class|record) (\\w+).*", "$1");
            arguments.add(
                    Files.writeString(directory.resolve(name + ".java"), source).toString());
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors::toString).isZero();

        examples = new URLClassLoader(new URL[] {directory.toUri().toURL()}, PrefixedUuid.class.getClassLoader());
        database = TestDatabase.create();
        blocks("sql").forEach(database::execute);
    }

    @AfterAll
    static void stop() throws IOException {
        examples.close();
        database.close();
    }

    @Test
    @SuppressWarnings("unchecked")
    void jooqStoresTheBareUuidAndReadsThePrefixedOne() throws ReflectiveOperationException {
        Field<PrefixedUuid> key = (Field<PrefixedUuid>)
                examples.loadClass("TrackingEvents").getField("ID").get(null);
        Table<?> events = DSL.table("trackingevents");
        DSLContext jooq = DSL.using(database.dataSource(), SQLDialect.POSTGRES);

        jooq.insertInto(events).set(key, id).set(DSL.field("status"), "jooq").execute();

        assertThat(database.value("select id from trackingevents where status = 'jooq'"))
                .isEqualTo(id.uuid().toString());
        assertThat(jooq.select(key).from(events).where(key.eq(id)).fetch(key)).containsExactly(id);
        assertThatThrownBy(() -> jooq.fetchCount(events, key.eq(foreign)))
                .hasStackTraceContaining("but it has \"shp_\"");
        assertThat(new PrefixedUuidConverter("trk_").from(null)).isNull();
        assertThat(new PrefixedUuidConverter("trk_").to(null)).isNull();
    }

    @Test
    void jpaStoresBareUuidsAndReadsPrefixedOnes() throws ReflectiveOperationException {
        Class<?> eventType = examples.loadClass("TrackingEvent");
        Class<?> alertType = examples.loadClass("Alert");
        Object event =
                eventType.getConstructor(PrefixedUuid.class, String.class).newInstance(id, "jpa");
        Object alert = alertType.getConstructor().newInstance();
        alertType.getField("eventId").set(alert, id);
        Configuration configuration = new Configuration(new BootstrapServiceRegistryBuilder()
                        .applyClassLoader(examples)
                        .build())
                .addAnnotatedClass(eventType)
                .addAnnotatedClass(alertType);
        configuration.getProperties().put(JdbcSettings.JAKARTA_NON_JTA_DATASOURCE, database.dataSource());

        try (SessionFactory factory = configuration.buildSessionFactory()) {
            factory.inTransaction(session -> List.of(event, alert).forEach(session::persist));

            assertThat(database.value("select event_id from alerts"))
                    .isEqualTo(id.uuid().toString());
            factory.inSession(session -> {
                assertThat(session.find(eventType, id.uuid())).extracting("id").isEqualTo(id);
                assertThat(session.createQuery("from Alert where eventId = :id", alertType)
                                .setParameter("id", id)
                                .getSingleResult())
                        .extracting("eventId")
                        .isEqualTo(id);
            });
            alertType.getField("eventId").set(alert, foreign);
            assertThatThrownBy(() -> factory.inTransaction(session -> session.merge(alert)))
                    .hasStackTraceContaining("but it has \"shp_\"");
        }
    }

    @Test
    void jacksonReadsBothFormsAndWritesThePrefixedOne() throws Exception {
        Class<?> type = examples.loadClass("TrackingEventJson");
        ObjectMapper mapper = new ObjectMapper();
        String json = "{\"id\":\"%s\",\"status\":\"new\"}";

        for (Object given : List.of(id, id.uuid())) {
            assertThat(mapper.writeValueAsString(mapper.readValue(json.formatted(given), type)))
                    .isEqualTo(json.formatted(id));
        }
        assertThatThrownBy(() -> mapper.readValue(json.formatted(foreign), type))
                .isInstanceOf(InvalidFormatException.class)
                .hasMessageContaining("[\"id\"]");
    }

    private static List<String> blocks(String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\\R(.*?)```")
                .matcher(Files.readString(Path.of("docs/prefixed-ids.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
