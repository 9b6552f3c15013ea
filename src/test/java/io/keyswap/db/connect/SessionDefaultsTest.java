package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each step of a test adds a source that goes before all earlier ones. The role has no privilege. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs Unix sockets and file modes")
class SessionDefaultsTest extends SecuredServerTest {
    @AfterEach
    void forgetSettings() {
        SERVER.execute("""
                alter database postgres reset all; alter role ann reset all; alter role all reset all;
                alter role ann in database postgres reset all""");
    }

    @ParameterizedTest
    @MethodSource("transports")
    void theTimeZoneIsTheOneThatPsqlGets(String transport) {
        environment.put("PGTZ", "default");
        assertZone(transport, SecuredServer.TIME_ZONE);
        SERVER.execute("alter database postgres set timezone = 'America/Lima'");
        assertZone(transport, "America/Lima");
        SERVER.execute("alter role ann set timezone = -3.5");
        assertZone(transport, "<-03:30>+03:30");
        environment.put("PGOPTIONS", "-c timezone=Africa/Accra");
        assertZone(transport, "Africa/Accra");
        environment.put("PGTZ", "Pacific/Fiji");
        assertZone(transport, "Pacific/Fiji");
    }

    @Test
    void datesAreReadInTheOrderThatPsqlGetsAndPrintedAsIso() {
        assertDate("2003-01-02");
        SERVER.execute("alter role all set datestyle = 'YMD'");
        assertDate("2001-02-03");
        SERVER.execute("alter database postgres set datestyle = 'German'");
        assertDate("2003-02-01");
        SERVER.execute("alter role ann set datestyle = 'SQL, US'");
        assertDate("2003-01-02");
        SERVER.execute("alter role ann in database postgres set datestyle = Postgres, European");
        assertDate("2003-02-01");
        environment.put("PGOPTIONS", "-c DateStyle=sql,ymd");
        assertDate("2001-02-03");
        environment.put("PGDATESTYLE", "German, MDY");
        assertDate("2003-01-02");
    }

    @Test
    void explainsAnUnknownZone() {
        environment.put("PGTZ", "Mars/Olympus");

        assertFails().withMessageContainingAll("Mars/Olympus", "PGTZ");
    }

    private void assertZone(String transport, String zone) {
        try (HikariDataSource pool =
                        ConnectionSettings.resolve(transport, environment).open(1);
                Session session = Session.open(pool)) {
            assertThat(session.column("show timezone")).containsExactly(zone);
            session.execute("set timezone = 'UTC'; begin; set local timezone to default");
            assertThat(session.column("show timezone")).containsExactly(zone);
            session.execute("commit; reset timezone");
            assertThat(session.column("show timezone")).containsExactly(zone);
        }
    }

    private void assertDate(String printed) {
        assertThat(ask(null, "select '01/02/03'::date::text")).isEqualTo(printed);
    }
}
