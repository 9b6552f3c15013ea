package io.keyswap.db.connect;

import static java.util.stream.Collectors.toSet;

import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertStore;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.postgresql.ssl.NonValidatingFactory;

/** Which servers libpq would trust. Given a root certificate, it verifies the server under every sslmode. */
final class ServerTrust {
    private ServerTrust() {}

    static TrustManager[] read(Parameters parameters) throws IOException, GeneralSecurityException {
        Optional<Path> rootFile =
                parameters.find(Keyword.SSLROOTCERT).map(Path::of).filter(Files::exists);
        List<X509Certificate> authorities;
        if (parameters.is(Keyword.SSLROOTCERT, "system")) {
            authorities = systemAuthorities();
        } else if (rootFile.isPresent()) {
            authorities = new PemFile(rootFile.get(), Keyword.SSLROOTCERT).certificates();
        } else if (parameters.is(Keyword.SSLMODE, "verify-ca", "verify-full")) {
            throw new Rejection(
                    "the root certificate file "
                            + parameters.find(Keyword.SSLROOTCERT).orElse("~/.postgresql/root.crt") + " does not exist",
                    "Name the file in PGSSLROOTCERT, or set that to system for the authorities that Java trusts.");
        } else {
            return new TrustManager[] {new NonValidatingFactory.NonValidatingTM()};
        }

        Optional<List<X509CRL>> lists = revocationLists(parameters);
        PKIXBuilderParameters rules = new PKIXBuilderParameters(
                roots(authorities, lists).stream()
                        .map(root -> new TrustAnchor(root, null))
                        .collect(toSet()),
                null);
        rules.setRevocationEnabled(lists.isPresent());
        rules.addCertStore(CertStore.getInstance(
                "Collection",
                new CollectionCertStoreParameters(Stream.concat(authorities.stream(), lists.orElse(List.of()).stream())
                        .toList())));
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(new CertPathTrustManagerParameters(rules));
        return factory.getTrustManagers();
    }

    /** The JDK takes any anchor on trust. OpenSSL wants one that signed itself, and checks it like the others. */
    private static List<X509Certificate> roots(List<X509Certificate> authorities, Optional<List<X509CRL>> lists)
            throws Rejection {
        Date now = new Date();
        List<X509Certificate> roots = authorities.stream()
                .filter(root -> root.getSubjectX500Principal().equals(root.getIssuerX500Principal()))
                .filter(root -> !now.before(root.getNotBefore()) && !now.after(root.getNotAfter()))
                .toList();
        if (roots.isEmpty()) {
            throw new Rejection(
                    "no root certificate is both self-signed and valid today",
                    "Put the certificate at the top of the server's chain into the file of PGSSLROOTCERT.");
        }
        List<X509Certificate> unrevoked = roots.stream()
                .filter(root -> lists.map(all -> clears(all, root)).orElse(true))
                .toList();
        if (unrevoked.isEmpty()) {
            throw new Rejection(
                    "the root certificate is revoked, or none of the revocation lists comes from it",
                    ConnectionFailure.CHECK_REVOCATION_LISTS);
        }
        return unrevoked;
    }

    private static boolean clears(List<X509CRL> lists, X509Certificate root) {
        return lists.stream().anyMatch(list -> list.getIssuerX500Principal().equals(root.getSubjectX500Principal()))
                && lists.stream().noneMatch(list -> list.isRevoked(root));
    }

    /** Empty when revocation is not checked. As in libpq, a file that does not exist asks for no check. */
    private static Optional<List<X509CRL>> revocationLists(Parameters parameters) throws IOException {
        List<X509CRL> lists = new ArrayList<>();
        Optional<Path> file = parameters.find(Keyword.SSLCRL).map(Path::of).filter(path -> !Files.notExists(path));
        if (file.isPresent()) {
            lists.addAll(new PemFile(file.get(), Keyword.SSLCRL).revocationLists());
        }
        Optional<Path> directory = parameters.find(Keyword.SSLCRLDIR).map(Path::of);
        if (directory.filter(Files::isDirectory).isPresent()) {
            try (Stream<Path> entries = Files.list(directory.get())) {
                for (Path entry : entries.toList()) {
                    // The names that openssl rehash gives. OpenSSL sees no others.
                    if (entry.getFileName().toString().matches("\\p{XDigit}{8}\\.r\\d+")) {
                        lists.addAll(new PemFile(entry, Keyword.SSLCRLDIR).revocationLists());
                    }
                }
            }
        }
        return file.or(() -> directory).map(any -> lists);
    }

    private static List<X509Certificate> systemAuthorities() throws GeneralSecurityException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init((KeyStore) null);
        return List.of(((X509TrustManager) factory.getTrustManagers()[0]).getAcceptedIssuers());
    }
}
