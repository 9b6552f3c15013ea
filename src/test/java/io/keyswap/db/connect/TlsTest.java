package io.keyswap.db.connect;

import static io.keyswap.db.connect.Identity.PROVIDER;
import static io.keyswap.db.connect.Identity.writePem;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.testing.Programs;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.util.List;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PKCS8Generator;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the tables, an @ stands for the folder of files. Where psql is installed, it must agree with each row. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs Unix sockets and file modes")
class TlsTest extends SecuredServerTest {
    private static final String CHANNEL =
            "select coalesce(client_dn, version, 'plain') from pg_stat_ssl where pid = pg_backend_pid()";
    private static final char[] KEY_PASSWORD = "sesame".toCharArray();

    @TempDir
    private static Path files;

    @BeforeAll
    static void writeAuthoritiesAndLists() throws Exception {
        Identity root = SERVER.root();
        Identity middle = SERVER.intermediate();
        Identity other = Identity.create("ca other", "EC", null);
        Identity impostor = Identity.create("ca intermediate", "EC", null);
        writePem(files.resolve("root.crt"), root.certificate());
        writePem(files.resolve("both.crt"), other.certificate(), middle.certificate(), root.certificate());
        writePem(files.resolve("middle.crt"), middle.certificate());
        writePem(files.resolve("other.crt"), other.certificate());
        writePem(files.resolve("clean.crl"), root.revocationList(1), middle.revocationList(1));
        writePem(files.resolve("server.crl"), root.revocationList(1), middle.revocationList(1, SERVER.identity()));
        writePem(files.resolve("middle.crl"), root.revocationList(1, middle), middle.revocationList(1));
        writePem(files.resolve("half.crl"), root.revocationList(1));
        writePem(files.resolve("expired.crl"), root.revocationList(1), middle.revocationList(-1));
        writePem(files.resolve("forged.crl"), root.revocationList(1), impostor.revocationList(1));
        writePem(files.resolve("other.crl"), other.revocationList(1));
        // As openssl rehash names the lists of these two issuers.
        writePem(files.resolve("clean/1fe9c543.r0"), root.revocationList(1));
        writePem(files.resolve("clean/edc0eeed.r0"), middle.revocationList(1));
        writePem(files.resolve("revoked/1fe9c543.r0"), root.revocationList(1));
        writePem(files.resolve("revoked/edc0eeed.r0"), middle.revocationList(1, SERVER.identity()));
    }

    @BeforeAll
    static void writeClientKeys() throws Exception {
        for (String algorithm : List.of("RSA", "EC")) {
            Identity client = Identity.create("certified", algorithm, SERVER.intermediate());
            PrivateKey key = client.keys().getPrivate();
            Object issuer = SERVER.intermediate().certificate();
            Path folder = files.resolve(algorithm);
            writePem(folder.resolve("crt"), client.certificate(), issuer);
            writePem(folder.resolve("all-in-one"), key, client.certificate(), issuer);
            writePem(folder.resolve("traditional"), key);
            writePem(
                    folder.resolve("traditional-aes"),
                    new JcaMiscPEMGenerator(
                            key,
                            new JcePEMEncryptorBuilder("AES-256-CBC")
                                    .setProvider(PROVIDER)
                                    .build(KEY_PASSWORD)));
            writePem(folder.resolve("pkcs8"), new JcaPKCS8Generator(key, null));
            writePem(folder.resolve("pkcs8-aes"), encrypted(key, PKCS8Generator.AES_256_CBC));
            writePem(folder.resolve("pkcs8-des3"), encrypted(key, PKCS8Generator.DES3_CBC));
            Files.write(writePem(folder.resolve("der")), key.getEncoded());
            Files.setPosixFilePermissions(
                    writePem(folder.resolve("exposed"), key), PosixFilePermissions.fromString("rw-r--r--"));

            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            JcaX509CertificateConverter converter = new JcaX509CertificateConverter();
            store.setKeyEntry("user", key, KEY_PASSWORD, new Certificate[] {
                converter.getCertificate(client.certificate()),
                converter.getCertificate(SERVER.intermediate().certificate())
            });
            try (OutputStream out = Files.newOutputStream(writePem(folder.resolve("store.p12")))) {
                store.store(out, KEY_PASSWORD);
            }
        }
    }

    @BeforeAll
    static void writeOtherClients() throws Exception {
        Identity edwards = Identity.create("certified", "Ed25519", SERVER.root());
        writePem(files.resolve("edwards"), edwards.certificate(), edwards.keys().getPrivate());
        Identity stranger = Identity.create("certified", "EC", null);
        writePem(
                files.resolve("stranger"),
                stranger.certificate(),
                stranger.keys().getPrivate());
    }

    private static JcaPKCS8Generator encrypted(PrivateKey key, ASN1ObjectIdentifier cipher) throws Exception {
        return new JcaPKCS8Generator(
                key,
                new JceOpenSSLPKCS8EncryptorBuilder(cipher)
                        .setProvider(PROVIDER)
                        .setPassword(KEY_PASSWORD)
                        .build());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslmode=verify-full sslrootcert=@/root.crt                        | TLSv1.3
            sslmode=verify-full sslrootcert=@/both.crt sslcrl=@/clean.crl     | TLSv1.3
            sslmode=verify-full sslrootcert=@/root.crt sslcrldir=@/clean      | TLSv1.3
            sslmode=verify-full sslrootcert=@/root.crt sslcrl=@/absent        | TLSv1.3
            sslmode=verify-full sslrootcert=@/root.crt hostaddr=127.0.0.1     | TLSv1.3
            sslmode=verify-ca sslrootcert=@/root.crt host=127.0.0.1           | TLSv1.3
            sslmode=require sslrootcert=@/absent sslcert=@/absent sslsni=0    | TLSv1.3
            ssl_max_protocol_version=tlsv1.2                                  | TLSv1.2
            sslrootcert=@/other.crt                                           | plain
            sslcert=@/EC/crt sslkey=@/EC/exposed                              | plain
            sslmode=allow                                                     | plain
            """)
    void connectsWherePsqlDoes(String settings, String channel) {
        assertThat(ask(inFolder(settings), CHANNEL)).isEqualTo(channel);
        assertPsql(settings, channel);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslmode=verify-ca                                                 | root.crt does not exist
            sslmode=require sslrootcert=@/other.crt                           | not trusted
            sslmode=require sslrootcert=@/middle.crt                          | self-signed
            sslmode=require sslrootcert=@/clean.crl                           | does not hold a certificate
            sslmode=verify-full sslrootcert=@/root.crt host=127.0.0.1         | not for the host 127.0.0.1
            sslmode=verify-full sslrootcert=@/root.crt host='' hostaddr=127.0.0.1 | no host name
            sslmode=require sslrootcert=@/root.crt sslcrl=@/server.crl        | has been revoked
            sslmode=require sslrootcert=@/both.crt sslcrl=@/middle.crl        | has been revoked
            sslmode=require sslrootcert=@/root.crt sslcrldir=@/revoked        | has been revoked
            sslmode=require sslrootcert=@/root.crt sslcrl=@/half.crl          | PGSSLCRLDIR
            sslmode=require sslrootcert=@/root.crt sslcrl=@/expired.crl       | PGSSLCRLDIR
            sslmode=require sslrootcert=@/root.crt sslcrl=@/forged.crl        | PGSSLCRLDIR
            sslmode=require sslrootcert=@/root.crt sslcrl=@/other.crl         | PGSSLCRLDIR
            sslmode=require sslrootcert=@/root.crt sslcrldir=@/absent         | PGSSLCRLDIR
            sslcert=@/stranger sslkey=@/stranger                              | Cannot connect
            sslmode=disable channel_binding=require                           | PGCHANNELBINDING
            user=certified sslcert=@/EC/crt                                   | has no private key
            user=certified sslcert=@/EC/crt sslkey=@/EC/exposed               | chmod 0600
            user=certified sslcert=@/EC/crt sslkey=@/EC/crt                   | does not hold
            user=certified sslcert=@/EC/crt sslkey=@/RSA/pkcs8                | does not belong
            user=certified sslcert=@/EC/crt sslkey=@/EC/pkcs8-aes sslpassword=no       | does not open it
            user=certified sslcert=@/EC/crt sslkey=@/EC/traditional-aes sslpassword=no | does not open it
            """)
    void refusesWherePsqlDoes(String settings, String cause) {
        assertFails(inFolder(settings)).withMessageContaining(cause);
        assertPsql(settings, "refused");
    }

    @ParameterizedTest
    @ValueSource(strings = {"traditional", "traditional-aes", "pkcs8", "pkcs8-aes", "pkcs8-des3", "der", "all-in-one"})
    void presentsAClientKeyInEachFormat(String format) {
        for (String algorithm : List.of("RSA", "EC")) {
            connectsWherePsqlDoes(
                    "user=certified sslpassword=sesame sslcert=@/%1$s/%2$s sslkey=@/%1$s/%3$s"
                            .formatted(algorithm, format.equals("all-in-one") ? format : "crt", format),
                    "/CN=certified");
        }
    }

    /** These are too new for some psql, or are only for the driver. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslcert=@/EC/crt sslkey=@/EC/pkcs8 sslcertmode=require            | /CN=certified
            sslcert=@/EC/crt sslkey=@/EC/pkcs8 sslcertmode=disable            | TLSv1.3
            require_auth=scram-sha-256,oauth                                  | TLSv1.3
            require_auth=!oauth                                               | TLSv1.3
            user=certified sslcert=@/edwards sslkey=@/edwards                 | /CN=certified
            user=certified sslkey=@/RSA/store.p12 sslpassword=sesame          | /CN=certified
            jdbc:postgresql:postgres?sslmode=require&sslfactory=org.postgresql.ssl.NonValidatingFactory | TLSv1.3
            """)
    void connects(String settings, String channel) {
        assertThat(ask(inFolder(settings), CHANNEL)).isEqualTo(channel);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslcertmode=require                                               | no client certificate
            require_auth=md5,oauth                                            | PGREQUIREAUTH
            require_auth=!none user=postgres                                  | PGREQUIREAUTH
            sslrootcert=system                                                | not trusted
            sslmode=require sslrootcert=@/root.crt sslcrl=@/root.crt          | does not hold a revocation list
            user=certified sslcert=@/EC/crt sslkey=@/EC/pkcs8-aes             | no sslpassword was given
            """)
    void refuses(String settings, String cause) {
        assertFails(inFolder(settings)).withMessageContaining(cause);
    }

    @Test
    void refusesASettingThatWouldHaveNoEffect() {
        environment.put("PGSSLCRL", inFolder("@/server.crl"));

        assertThatThrownBy(() ->
                        ask("jdbc:postgresql:postgres?sslfactory=org.postgresql.ssl.NonValidatingFactory", CHANNEL))
                .hasMessageContaining("would ignore sslcrl");
        assertThatThrownBy(() -> ask("gssencmode=require host=" + SERVER.files(), CHANNEL))
                .hasMessageContaining("never encrypted");
    }

    @Test
    void findsItsFilesInTheHomeDirectory() throws Exception {
        Path folder = Files.createDirectory(home.resolve(".postgresql"));
        Files.copy(files.resolve("root.crt"), folder.resolve("root.crt"));
        Files.copy(files.resolve("EC/crt"), folder.resolve("postgresql.crt"));
        Files.copy(files.resolve("EC/traditional"), folder.resolve("postgresql.key"));
        connectsWherePsqlDoes("sslmode=verify-full", "/CN=certified");

        Files.copy(files.resolve("server.crl"), folder.resolve("root.crl"));
        refusesWherePsqlDoes("sslmode=verify-full", "has been revoked");
        connectsWherePsqlDoes("sslmode=verify-full sslcrldir=@/clean", "/CN=certified");
    }

    @Test
    void takesTheSystemsAuthoritiesFromOpenSslsVariable() {
        environment.put("SSL_CERT_FILE", inFolder("@/root.crt"));

        connects("sslrootcert=system", "TLSv1.3");
        refuses("sslrootcert=system host=127.0.0.1", "not for the host");
    }

    @Test
    void startsTlsDirectly() {
        assumeTrue(ask(null, "select current_setting('server_version_num')::int >= 170000")
                .equals("t"));

        connects("sslmode=require sslnegotiation=direct", "TLSv1.3");
    }

    private static String inFolder(String settings) {
        return settings.replace("@", files.toString());
    }

    private void assertPsql(String settings, String expected) {
        Programs.find("psql").ifPresent(psql -> {
            Programs.Ending ending = Programs.run(
                    List.of(psql.toString(), "-wXAt", "-d", inFolder(settings), "-c", CHANNEL), environment);
            assertThat(ending.exitCode() == 0 ? ending.output().strip() : "refused")
                    .as("psql: %s", ending.output())
                    .isEqualTo(expected);
        });
    }
}
