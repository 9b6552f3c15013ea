package io.keyswap.db.connect;

import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.X509KeyManager;
import javax.security.auth.callback.PasswordCallback;
import org.jspecify.annotations.Nullable;
import org.postgresql.ssl.PKCS12KeyManager;

/** The one certificate that libpq would send. The JDK's key managers hold it back when the server names other issuers. */
final class ClientCertificate implements X509KeyManager {
    private static final String ALIAS = "client";

    private final List<X509Certificate> chain;
    private final PrivateKey key;

    private ClientCertificate(List<X509Certificate> chain, PrivateKey key) {
        this.chain = chain;
        this.key = key;
    }

    static Optional<KeyManager> read(Parameters parameters) throws IOException, SQLException {
        if (parameters.is(Keyword.SSLCERTMODE, "disable")) {
            return Optional.empty();
        }
        String keyFile = parameters.get(Keyword.SSLKEY);
        char[] password = parameters.get(Keyword.SSLPASSWORD).toCharArray();
        if (keyFile.matches("(?i).*\\.(p12|pfx)")) {
            // The driver's own format, which holds the certificate too.
            return Optional.of(new PKCS12KeyManager(
                    keyFile, callbacks -> ((PasswordCallback) callbacks[0]).setPassword(password)));
        }
        // As in libpq, a certificate that does not exist is no error: the server may want none.
        Optional<Path> file = parameters.find(Keyword.SSLCERT).map(Path::of).filter(path -> !Files.notExists(path));
        if (file.isEmpty()) {
            return Optional.empty();
        }
        List<X509Certificate> chain = new PemFile(file.get(), Keyword.SSLCERT).certificates();
        if (keyFile.isEmpty()) {
            throw new Rejection(
                    "the client certificate " + file.get() + " has no private key", "Name its key file in PGSSLKEY.");
        }
        PrivateKey key = new PrivateKeyFile(Path.of(keyFile)).read(password);
        if (!belongTogether(key, chain.get(0))) {
            throw new Rejection(
                    "the private key " + keyFile + " does not belong to the certificate " + file.get(),
                    "Check PGSSLCERT and PGSSLKEY.");
        }
        return Optional.of(new ClientCertificate(chain, key));
    }

    private static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
        try {
            Signature signature = Signature.getInstance(
                    switch (key.getAlgorithm()) {
                        case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> key.getAlgorithm();
                    });
            signature.initSign(key);
            signature.update(certificate.getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            signature.update(certificate.getEncoded());
            return signature.verify(signed);
        } catch (GeneralSecurityException ofAnotherKind) {
            return false;
        }
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return List.of(keyTypes).contains(key.getAlgorithm()) ? ALIAS : null;
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return null;
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return new String[0];
    }
}
