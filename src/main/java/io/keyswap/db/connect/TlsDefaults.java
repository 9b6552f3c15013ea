package io.keyswap.db.connect;

import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Map;
import java.util.Optional;
import org.postgresql.PGProperty;
import org.postgresql.ssl.DefaultJavaSSLFactory;

/** Closes the gaps between the driver's reading of the TLS settings and libpq's. */
final class TlsDefaults {
    private static final Map<PGProperty, String> FILE_NAMES = Map.of(
            PGProperty.SSL_ROOT_CERT, "root.crt",
            PGProperty.SSL_CERT, "postgresql.crt",
            PGProperty.SSL_KEY, "postgresql.key");

    private TlsDefaults() {}

    static void apply(Map<PGProperty, String> properties, Path certificateDirectory) {
        FILE_NAMES.forEach((property, name) -> {
            Path file = certificateDirectory.resolve(name);
            if (Files.exists(file)) {
                properties.putIfAbsent(property, file.toString());
            }
        });

        String root = properties.get(PGProperty.SSL_ROOT_CERT);
        if ("system".equals(root)) {
            trustSystemAuthorities(properties);
        } else if (root != null && Files.exists(Path.of(root))) {
            // Given a root certificate, libpq checks the server against it even under "require".
            properties.replace(PGProperty.SSL_MODE, "require", "verify-ca");
        }

        // The driver takes every PEM key for RSA unless it is told otherwise.
        Optional.ofNullable(properties.get(PGProperty.SSL_CERT))
                .flatMap(TlsDefaults::keyAlgorithm)
                .ifPresent(algorithm -> properties.putIfAbsent(PGProperty.PEM_KEY_ALGORITHM, algorithm));
    }

    private static void trustSystemAuthorities(Map<PGProperty, String> properties) {
        if (!properties
                .computeIfAbsent(PGProperty.SSL_MODE, unset -> "verify-full")
                .equals("verify-full")) {
            throw KeyswapException.usage("sslrootcert=system proves nothing unless the host name is checked too. Set "
                    + Keyword.SSLMODE.origin() + " to verify-full.");
        }
        properties.put(PGProperty.SSL_FACTORY, DefaultJavaSSLFactory.class.getName());
    }

    private static Optional<String> keyAlgorithm(String certificateFile) {
        try (InputStream certificate = Files.newInputStream(Path.of(certificateFile))) {
            return Optional.of(CertificateFactory.getInstance("X.509")
                    .generateCertificate(certificate)
                    .getPublicKey()
                    .getAlgorithm());
        } catch (IOException | CertificateException reportedByTheDriverIfNeeded) {
            return Optional.empty();
        }
    }
}
